import { RLP } from '@ethereumjs/rlp';
import { expect } from 'chai';
import { getBytes, hexlify } from 'ethers';
import { startProxy } from '../../../../scripts/support/rpc-proxy';
import { Antenna } from '../../../../sdk';
import { sleep } from '../../../../sdk/core/time';
import { useNetwork } from '../../../support/network';
import { cli } from '../processes';
import { alice, bob, call, exchange, refusal, sign, until, useNodes } from '../support';
import { sealBlocks, sequencer, startOuterChain } from './support';

describe('a follower', () => {
  const { start, defer, folder } = useNodes();
  const startFollower = (url, options = {}) => start({ genesis: undefined, follow: { url }, ...options });
  const catchesUp = (follower, node) => until(() => follower.chain.head.hash === node.chain.head.hash);

  it('needs only a URL, forwards transactions, and resumes after a restart', async () => {
    const [node, dataDir] = [await start(), folder()];
    await node.mine(alice);
    const first = await startFollower(node.url, { dataDir });
    const hash = await first.send(alice);
    await until(() => first.ask('eth_getTransactionReceipt', hash));
    expect(await refusal(first.ask('eth_sendRawTransaction', sign(alice, {})))).to.match(/^nonce too low/);
    const queued = await first.ask('eth_sendRawTransaction', sign(bob, { nonce: 3 }));
    expect(await first.ask('getTransactionStatus', queued)).to.equal('Pending');
    await first.stop();

    await sealBlocks(node, 300);
    const second = await startFollower(node.url, { dataDir });
    expect(second.chain.head.number).to.be.at.least(2);
    await catchesUp(second, node);
    await node.stop();
    await until(() => second.health().checks.follower.problem);
    expect([
      second.health().status,
      await second.ask('eth_getTransactionCount', alice.address, 'pending'),
    ]).to.deep.equal(['ok', '0x2']);
  });

  it('refuses a block whose state root is a lie, and says which', async () => {
    const node = await start();
    for (let count = 0; count < 3; count++) await node.mine(alice);
    const liar = await startProxy(node.url, async ({ method, params }, forward) => {
      const reply = await forward();
      if (method !== 'antenna_getBlocks') return reply;
      const { blocks } = reply.result as { blocks: string[] };
      const at = 2 - Number(params[0]);
      const block = RLP.decode(getBytes(blocks[at]));
      block[0][3][0] ^= 1;
      blocks[at] = hexlify(RLP.encode(block));
      return reply;
    });
    defer(liar.stop);

    const follower = await startFollower(liar.url);
    await until(() => follower.health().status === 'unhealthy');
    expect(follower.health().checks.follower).to.include({ badBlock: 2 });
    expect(follower.chain.head.number).to.equal(1);
  });

  it('notices a sequencer that rewrites its history', async () => {
    const [honest, rewritten] = [await start(), await start()];
    await Promise.all([honest.mine(alice), rewritten.mine(bob)]);
    const dataDir = folder();
    const first = await startFollower(honest.url, { dataDir });
    await catchesUp(first, honest);
    await first.stop();

    const second = await startFollower(rewritten.url, { dataDir });
    await until(() => second.health().status === 'unhealthy');
    expect(second.health().checks.follower).to.include({ badBlock: 1 });
  });

  describe('with anchors', () => {
    let outer, anchored;
    beforeEach(async () => {
      outer = await startOuterChain();
      defer(outer.stop);
      anchored = await start({ sequencerKey: sequencer.privateKey, settlement: { ...outer.link, anchorCadence: 3 } });
    });

    it("marks blocks verified by its own roots, or without an endpoint repeats the sequencer's tags", async () => {
      await sealBlocks(anchored, 7);
      const checking = await startFollower(anchored.url, { settlement: { ...outer.link, anchor: undefined } });
      const trusting = await startFollower(anchored.url);
      await until(() => checking.anchoring.status().finalized === 6 && trusting.chain.finality.safe() === 6);
      expect(checking.anchoring.status()).to.include({ role: 'follower', verified: 6, mismatch: null });
      expect(await refusal(checking.anchoring.force())).to.include('only the sequencer');
    });

    it('stops at a sequencer that shows one valid chain and anchors another, also after a restart in an outage', async () => {
      const [shown, dataDir] = [await start(), folder()];
      await shown.mine(alice);
      await sealBlocks(shown, 3);
      const first = await startFollower(shown.url, { dataDir, settlement: outer.link });
      await catchesUp(first, shown);
      await sealBlocks(anchored, 3);

      await until(() => first.health().status === 'unhealthy');
      expect(first.health().checks.anchoring.mismatch).to.deep.equal({ firstBlock: 1, blockNumber: 3 });
      expect((await outer.client(shown, undefined, outer.anchors.target).verify(2)).isValid).to.equal(false);
      await sealBlocks(shown, 1);
      await sleep(100);
      await first.stop();

      outer.proxy.intercept = () => 'drop';
      const second = await startFollower(shown.url, { dataDir, settlement: outer.link });
      await sleep(100);
      expect([second.health().status, second.chain.head.number, second.chain.finality.safe()]).to.deep.equal([
        'unhealthy',
        4,
        0,
      ]);
    });
  });

  describe('of a private node', () => {
    const TOKEN = 'an-admin-token-for-followers';
    const network = useNetwork({ auth: { adminTokens: [TOKEN] } });

    it('needs an admin token, and applies its own policy before it forwards', async () => {
      expect(await refusal(startFollower(network.url))).to.include('follow_token');

      const antenna = cli(folder(), { ANTENNA_FOLLOW_TOKEN: TOKEN });
      const follower = await antenna.serve('node', '--follow', network.url, '--rpc-port', '0', '--auth', '{}');
      defer(follower.kill);
      const anonymous = await exchange(follower.url, call('eth_sendRawTransaction', sign(network.signer(1), {})));
      expect(anonymous.error.message).to.equal('unauthorized');

      const health = async () => (await (await fetch(`${follower.url}/health`)).json()) as never as { checks };
      await until(async () => (await health()).checks.anchoring.verified >= network.dev.appchain.chain.head.number);
      const client = new Antenna({ rpcUrl: follower.url, privateKey: network.signer(1).privateKey, pollMs: 10 });
      const { topicId } = await network.topic(client, 'private');
      await client.sendMessage(topicId, 'Through a follower');
      expect((await network.client(1).readMessages(topicId))[0].text).to.equal('Through a follower');
    });
  });
});
