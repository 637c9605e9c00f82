import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { JsonRpcProvider, WebSocketProvider } from 'ethers';
import { createWalletClient, http, publicActions } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { foundryBinary } from '../../../scripts/support/anvil';
import { readIgnitionDeployment } from '../../../sdk/deploy';
import { AntennaRegistry__factory, MockToken__factory } from '../../../sdk/typechain';
import { ROOT, run } from './processes';
import { STORE, alice, at, bob, failure, genesis, useNodes, word } from './support';

describe('node with standard tools', () => {
  const { start, defer, folder } = useNodes();

  it('serves ethers: a deployment, a decoded revert, and an event over WebSocket', async () => {
    const { url } = await start();
    const provider = new JsonRpcProvider(url, undefined, { cacheTimeout: -1 });
    const socket = new WebSocketProvider(url.replace('http', 'ws'));
    defer(() => Promise.all([provider.destroy(), socket.destroy()]));
    const token = await (await new MockToken__factory(alice.connect(provider)).deploy(6)).waitForDeployment();

    let hear;
    const heard = new Promise((resolve) => (hear = resolve));
    await token.connect(socket).on(token.filters.Transfer, (_from, to, amount) => hear([to, amount]));
    await socket.getBlockNumber();
    await (await token.mint(bob, 5)).wait();

    expect(await heard).to.deep.equal([bob.address, 5n]);
    expect((await failure(token.transfer.staticCall(bob, 1))).revert.name).to.equal('ERC20InsufficientBalance');
  });

  it('serves viem: a deployment, a write, a read, logs and a decoded revert', async () => {
    const { url } = await start();
    const account = privateKeyToAccount(alice.privateKey as `0x${string}`);
    const client = createWalletClient({ account, transport: http(url) }).extend(publicActions);
    const { abi, bytecode } = MockToken__factory;
    const mined = async (sent) => client.waitForTransactionReceipt({ hash: await sent });

    const { contractAddress: address } = await mined(client.deployContract({ abi, bytecode, args: [6], chain: null }));
    const token = { abi, address, chain: null };
    await mined(client.writeContract({ ...token, functionName: 'mint', args: [bob.address, 5n] }));

    expect(await client.readContract({ ...token, functionName: 'balanceOf', args: [bob.address] })).to.equal(5n);
    expect((await client.getContractEvents({ ...token, fromBlock: 0n }))[0].args.value).to.equal(5n);
    const refused = await failure(client.simulateContract({ ...token, functionName: 'transfer', args: [at(1), 1n] }));
    expect(refused.cause.data.errorName).to.equal('ERC20InsufficientBalance');
  });

  it('serves cast: send, call, logs and block', async () => {
    const { url } = await start({ genesis: genesis({ [at(1)]: STORE }) });
    const home = folder();
    const cast = async (...args) => {
      const options = { cwd: home, env: { HOME: home, ETH_RPC_URL: url } };
      const { code, stdout, stderr } = await run(foundryBinary('cast'), args, options);
      expect(code, stderr).to.equal(0);
      return stdout.trim();
    };

    const receipt = JSON.parse(await cast('send', at(1), word(42), '--private-key', alice.privateKey, '--json'));
    expect(receipt.status).to.equal('0x1');
    expect(await cast('call', at(1))).to.equal(word(42));
    expect(await cast('logs', '--from-block', '0', '--address', at(1))).to.include(receipt.transactionHash);
    expect(JSON.parse(await cast('block', '1', '--json')).hash).to.equal(receipt.blockHash);
  });

  it('serves `hardhat ignition deploy`', async () => {
    const { url } = await start();
    const project = folder();
    for (const name of ['node_modules', 'artifacts']) symlinkSync(join(ROOT, name), join(project, name));
    const config = { networks: { appchain: { url, accounts: [alice.privateKey] } } };
    // The project has no sources of its own, and uses what ours compiled.
    writeFileSync(
      join(project, 'hardhat.config.js'),
      `require('@nomicfoundation/hardhat-ignition-ethers');
      task('compile').setAction(async () => {});
      module.exports = ${JSON.stringify(config)};`,
    );
    const module = join(project, 'ignition/modules/Messaging.js');
    mkdirSync(dirname(module), { recursive: true });
    writeFileSync(module, `module.exports = require(${JSON.stringify(join(ROOT, 'dist/ignition'))}).MessagingModule;`);
    const hardhat = require.resolve('hardhat/internal/cli/bootstrap.js');
    const args = ['ignition', 'deploy', module, '--network', 'appchain'];
    const env = { PATH: process.env.PATH, HOME: project, CI: 'true', HARDHAT_IGNITION_CONFIRM_DEPLOYMENT: 'false' };

    const { code, stderr } = await run(process.execPath, [hardhat, ...args], { cwd: project, env });

    expect(code, stderr).to.equal(0);
    const provider = new JsonRpcProvider(url);
    defer(() => provider.destroy());
    const { registry } = await readIgnitionDeployment(project, 1337);
    expect(await AntennaRegistry__factory.connect(registry, provider).owner()).to.equal(alice.address);
  });
});
