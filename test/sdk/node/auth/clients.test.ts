import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { BrowserProvider, FetchRequest, JsonRpcProvider, parseEther } from 'ethers';
import { SiweMessage } from 'siwe';
import { createPublicClient, http } from 'viem';
import { foundryBinary } from '../../../../scripts/support/anvil';
import { startProxy } from '../../../../scripts/support/rpc-proxy';
import { Antenna, signIn } from '../../../../sdk';
import { loadConfig } from '../../../../sdk/node';
import { privateTarget } from '../../../../tasks/hardhat/private-target';
import { refusal, until } from '../../../support/assertions';
import { useTerminal } from '../../../support/cli';
import { useNetwork } from '../../../support/network';
import { cli, run } from '../processes';
import { alice, useNodes } from '../support';
import { ADMIN_TOKEN, caller } from './support';

const FUNDS = parseEther('10000');

describe('clients of a private node', () => {
  const network = useNetwork({ auth: { adminTokens: [ADMIN_TOKEN] } });
  const terminal = useTerminal(network);
  const { folder, defer } = useNodes();
  const rotateKeys = (kid: string) =>
    network.dev.appchain.auth.update({ adminTokens: [ADMIN_TOKEN], jwtKeys: [{ kid, secret: kid.repeat(32) }] });

  /** A wallet that keeps what it was asked to sign. */
  function watchedWallet(index: number) {
    const [signer, signed] = [network.signer(index).connect(null), []];
    const signMessage = signer.signMessage.bind(signer);
    signer.signMessage = (text) => (signed.push(text), signMessage(text));
    return { signer, signed };
  }

  function providerWith(token: string) {
    const request = new FetchRequest(network.url);
    request.setHeader('Authorization', `Bearer ${token}`);
    const provider = new JsonRpcProvider(request);
    defer(() => provider.destroy());
    return provider;
  }

  it("serves cast, viem and ethers with an admin's token", async () => {
    const { address } = network.signer(9);
    const authorization = `Bearer ${ADMIN_TOKEN}`;
    const cast = (...flags) =>
      run(foundryBinary('cast'), ['rpc', '--rpc-url', network.url, ...flags, 'eth_getBalance', address, 'latest']);
    const viem = createPublicClient({ transport: http(network.url, { fetchOptions: { headers: { authorization } } }) });

    expect((await cast()).stderr).to.include('error code -32603: unauthorized, data: "unauthorized"');
    expect(BigInt(JSON.parse((await cast('--rpc-headers', `Authorization: ${authorization}`)).stdout))).to.equal(FUNDS);
    expect(await viem.getBalance({ address: address as `0x${string}` })).to.equal(FUNDS);
    expect(await providerWith(ADMIN_TOKEN).getBalance(address)).to.equal(FUNDS);
  });

  it("serves a page that signs in with siwe and a browser's wallet, and then pays with ethers", async () => {
    const signer = await new BrowserProvider(network.dev.appchain).getSigner(8);
    const provider = new JsonRpcProvider(network.url);
    defer(() => provider.destroy());
    const message = new SiweMessage({
      domain: 'localhost:5173',
      address: signer.address,
      statement: 'Welcome.',
      uri: network.url,
      version: '1',
      chainId: (await provider.getNetwork()).chainId as never,
      nonce: await provider.send('siwe_getNonce', []),
    }).prepareMessage();
    const asUser = providerWith(await provider.send('siwe_signIn', [message, await signer.signMessage(message)]));

    expect(await asUser.getBalance(signer.address)).to.equal(FUNDS);
    const payment = await network.signer(8).connect(asUser).sendTransaction({ to: alice.address, value: 1 });
    expect((await payment.wait()).status).to.equal(1);
  });

  it('has the SDK sign in once for many calls, not again for a refusal, and again for a dead token', async () => {
    const { signer, signed } = watchedWallet(7);
    const client = new Antenna({ rpcUrl: `${network.url}/rpc?key=secret`, signer });
    await Promise.all([client.getTopicCount(), client.getApplicationCount(), client.getTopicCount()]);
    expect((await refusal(client.getBalance(alice.address), 'UNAUTHORIZED')).message).to.include('may not');
    expect(signed).to.have.length(1);
    expect(new SiweMessage(signed[0])).to.include({ domain: new URL(network.url).host, uri: network.url });

    rotateKeys('a');
    await Promise.all([client.getTopicCount(), client.getTopicCount()]);
    expect(signed).to.have.length(2);
  });

  it("uses a given token, renews only the wallet's own, and says what is missing", async () => {
    const { signer, signed } = watchedWallet(7);
    const { token } = await signIn({ rpcUrl: network.url, signer });
    const count = (options) => new Antenna({ rpcUrl: network.url, ...options }).getTopicCount();
    const why = async (options) => (await refusal(count(options), 'UNAUTHORIZED')).message;

    for (const given of [token, ADMIN_TOKEN]) expect(await count({ token: given })).to.equal(0);
    expect(await why({})).to.include('needs a sign-in');
    expect(await why({ token: 'mistyped', signer }))
      .to.include('wrong or has expired')
      .and.not.include('mistyped');
    expect(await why({ token, signer: alice })).to.include(`not for ${alice.address}`);
    expect(await why({ rpcUrl: undefined, provider: providerWith('none') })).to.include('give an rpcUrl');
    expect(signed).to.have.length(1);

    rotateKeys('b');
    expect(await count({ token, signer })).to.equal(0);
    expect(await why({ token })).to.include('wrong or has expired');
  });

  it('signs no nonce that would add lines to the login', async () => {
    const proxy = await startProxy(network.url, async ({ method }, forward) =>
      method === 'siwe_getNonce' ? { result: '12345678\nResources:' } : forward(),
    );
    defer(() => proxy.stop());
    const { signer, signed } = watchedWallet(7);
    await refusal(signIn({ rpcUrl: proxy.url, signer }), 'SIGN_IN_FAILED');
    expect(signed).to.deep.equal([]);
    expect((await refusal(signIn({ rpcUrl: network.dev.settlementUrl, signer }), 'SIGN_IN_FAILED')).message).to.include(
      'no sign-in',
    );
  });

  it('prints a token with `antenna login`, and reads with it', async () => {
    const token = (await terminal.text('login --account 5')).trim();
    expect(BigInt(await caller(network.url, token).ask('eth_getBalance', network.signer(5).address))).to.equal(FUNDS);

    await terminal.text('app create Private --account 5');
    await terminal.text('topic create Private Board --access private --account 5');
    expect(await terminal.json(`topics Private --token ${token}`)).to.have.length(1);
    expect(await terminal.json('topics Private')).to.have.length(0);
  });

  it("reaches it from a Hardhat network's URL and accounts", async () => {
    const mnemonic = `${'test '.repeat(11)}junk`;
    const hd = { mnemonic, passphrase: '', path: "m/44'/60'/0'/0", initialIndex: 1, count: 3 };
    const keyFor = async (accounts, account?) => {
      const config = { url: network.url, accounts, httpHeaders: {} };
      const { options } = await privateTarget({ name: 'mine', config, provider: network.dev.appchain } as never, {
        account,
      });
      expect(options.rpcUrl).to.equal(network.url);
      return options.privateKey;
    };
    expect(await keyFor(hd, '2')).to.equal(network.signer(3).privateKey);
    expect(await keyFor([alice.privateKey])).to.equal(alice.privateKey);
    await refusal(keyFor(hd, '3'), 'INVALID_INPUT');
  });

  it('is private with an empty auth section, and follows its config file while it runs', async () => {
    const home = folder();
    const file = join(home, 'node.yaml');
    const write = (auth: string) => writeFileSync(file, `rpc_port: 0\nauth:\n  ${auth}\n`);
    write('# admin_tokens: [old]');
    expect((await loadConfig({ file })).auth).to.be.an('object');

    write('admin_tokens: [first-token]');
    const node = await cli(home).serve('node', '--config', file);
    defer(() => node.kill());
    const works = async (token) => !(await caller(node.url, token).isRefused('eth_coinbase'));
    expect(await works('first-token')).to.equal(true);

    const asUser = () => new Antenna({ rpcUrl: node.url, signer: alice, addresses: async () => [network.deployment] });
    expect((await refusal(asUser().getTopicCount(), 'NO_DEPLOYMENT')).hint).to.include('operator');

    writeFileSync(join(home, 'deployment.json'), JSON.stringify(network.deployment));
    write('admin_tokens: [second-token]\ndeployment: deployment.json');
    await until(() => works('second-token'));
    expect(await works('first-token')).to.equal(false);
    expect(await caller(node.url).ask('antenna_deployment')).to.include({ registry: network.deployment.registry });
    write('admin_token: [third-token]');
    node.child.kill('SIGHUP');
    await until(() => node.log().includes('Did you mean admin_tokens?'));
    expect(await works('second-token')).to.equal(true);
    expect(node.log()).not.to.include('-token');
  });

  it('starts as `antenna dev --private`', async () => {
    const flags = ['--memory', '--port', '0', '--settlement-port', '0', '--admin-token', ADMIN_TOKEN];
    expect((await terminal.call(['dev', ...flags])).stderr).to.include('Add --private');
    const dev = await cli(folder()).serve('dev', '--private', ...flags);
    defer(() => dev.kill());

    expect(dev.adminToken).to.equal(null);
    expect(await caller(dev.url).isRefused('eth_accounts')).to.equal(true);
    expect(await caller(dev.url, ADMIN_TOKEN).ask('eth_accounts')).to.have.length(20);
  });
});
