import { expect } from 'chai';
import { Wallet } from 'ethers';
import { type RpcProxy, startProxy } from '../../../scripts/support/rpc-proxy';
import { type Antenna, keypairFromPrivateKey } from '../../../sdk';
import { refusal, texts, until } from '../../support/assertions';
import { useNetwork } from '../../support/network';

describe('When the connection fails', () => {
  const net = useNetwork();
  let alice: Antenna, proxy: RpcProxy;
  before(() => (alice = net.client(1)));
  beforeEach(async () => (proxy = await startProxy(net.url)));
  afterEach(() => proxy.stop());

  it('a subscription misses and repeats nothing, also across a restart', async () => {
    const { topicId } = await net.topic(alice);
    const heard = [];
    const listen = (after?) =>
      net
        .client(2, { rpcUrl: proxy.url })
        .onMessage(topicId, (message) => heard.push(message), { after, onError: () => {} });
    let stop = listen();
    await stop.ready;
    await alice.sendMessage(topicId, 'Connected');
    await until(() => heard.length === 1);

    let dropped = 0;
    proxy.intercept = () => (dropped++, 'drop');
    for (const text of ['Cut', 'off']) await alice.sendMessage(topicId, text);
    await until(() => dropped > 1);
    proxy.intercept = (_, forward) => forward();
    await until(() => heard.length === 3);

    stop();
    await alice.sendMessage(topicId, 'Stopped');
    stop = listen(heard.at(-1).cursor);
    await until(() => heard.length === 4);
    stop();
    expect(texts(heard)).to.deep.equal(['Connected', 'Cut', 'off', 'Stopped']);
  });

  it('a send whose reply is lost lands once', async () => {
    const { topicId } = await net.topic(alice);
    proxy.intercept = async ({ method }, forward) => {
      const reply = await forward();
      return method === 'eth_sendRawTransaction' && proxy.counts.get(method) === 1 ? 'drop' : reply;
    };
    await net.client(2, { rpcUrl: proxy.url }).sendMessage(topicId, 'Once');
    expect(texts(await alice.readMessages(topicId))).to.deep.equal(['Once']);
  });

  it('a send whose reply is lost is not signed again, though the endpoint denies knowing it', async () => {
    const { topicId } = await net.topic(alice);
    proxy.intercept = async ({ method }, forward) => {
      if (method === 'eth_getTransactionByHash') return { result: null };
      if (method !== 'eth_sendRawTransaction') return forward();
      if (proxy.counts.get(method) === 2) return { error: { code: -32000, message: 'nonce too low' } };
      const reply = await forward();
      return proxy.counts.get(method) === 1 ? 'drop' : reply;
    };
    await refusal(net.client(2, { rpcUrl: proxy.url }).sendMessage(topicId, 'Once'), 'BROADCAST_UNCERTAIN');
    expect(texts(await alice.readMessages(topicId))).to.deep.equal(['Once']);
  });

  it('a rotation for more than 50 holders is finished from another machine', async () => {
    const { appId, topicId } = await net.topic(alice, 'private');
    await alice.sendMessage(topicId, 'Old key');
    const wallets = Array.from({ length: 52 }, (_, index) => new Wallet((index + 1).toString(16).padStart(64, '0')));
    const members = wallets.map((wallet) => net.client(wallet));
    const funder = net.signer(18);
    await Promise.all(
      wallets.map(({ address }, nonce) =>
        net.mined(funder.sendTransaction({ to: address, value: 10n ** 17n, nonce, gasLimit: 21_000 })),
      ),
    );
    await Promise.all(
      members.map(async (member, index) => {
        member.loadECDHKeypair(wallets[index].privateKey);
        await net.mined(
          net
            .contracts(member)
            .keyManager.registerPublicKey(keypairFromPrivateKey(wallets[index].privateKey).publicKey),
        );
        await alice.addMember(appId, member.address, '', 'admin');
      }),
    );
    await alice.batchGrantKeyAccess(
      topicId,
      wallets.map(({ address }) => address),
    );

    proxy.intercept = ({ method }, forward) =>
      method === 'eth_sendRawTransaction' && proxy.counts.get(method) > 1
        ? { error: { code: -32000, message: 'closed' } }
        : forward();
    const { hint } = await refusal(net.client(alice, { rpcUrl: proxy.url }).rotateKey(topicId), 'RPC_ERROR');
    expect(hint).to.include('keys rotate --resume');
    const [behind] = (await alice.getPendingKeyGrants(topicId)).pending;
    const last = members.find(({ address }) => address === behind.address);
    await refusal(last.sendMessage(topicId, 'With the old key'), 'KEY_OUTDATED');

    expect((await net.client(alice).resumeKeyRotation(topicId)).holders).to.have.length(3);
    await last.sendMessage(topicId, 'New key');
    expect(texts(await members[0].readMessages(topicId))).to.deep.equal(['Old key', 'New key']);
    expect((await alice.getPendingKeyGrants(topicId)).pending).to.deep.equal([]);
  });
});
