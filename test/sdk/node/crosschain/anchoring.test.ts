import { expect } from 'chai';
import { Transaction, ZeroHash } from 'ethers';
import { AppChain } from '../../../../sdk/appchain';
import { sleep } from '../../../../sdk/core/time';
import { rootsOf } from '../../../contracts/support/crosschain';
import { failure, refusal, until, useNodes } from '../support';
import { sealBlocks, sequencer, startOuterChain } from './support';

describe('anchoring, on anvil', () => {
  const { start, defer, folder } = useNodes();
  let outer;
  beforeEach(async () => {
    outer = await startOuterChain({ challengeDelay: 3600 });
    defer(outer.stop);
  });

  const startSequencer = (settlement = {}, options = {}) =>
    start({
      sequencerKey: sequencer.privateKey,
      settlement: { ...outer.link, anchorCadence: 5, ...settlement },
      ...options,
    });
  const reaches = (node, block, stage = 'verified') => until(() => node.anchoring.status()[stage] === block);
  const tags = (node) =>
    Promise.all(['safe', 'finalized'].map(async (tag) => Number((await node.ask('eth_getBlockByNumber', tag)).number)));
  const sent = () => outer.provider.getTransactionCount(sequencer);
  const waiting = async () => Object.values((await outer.ask('txpool_content')).pending).flatMap(Object.values);
  const mineUntil = (condition) => until(async () => (await outer.ask('evm_mine')) && condition());

  it('anchors on the cadence, and takes blocks from soft to anchored to finalized', async () => {
    const node = await startSequencer({ blockOffset: 2 });
    const client = outer.client(node);
    await sealBlocks(node, 7);
    await reaches(node, 5);
    expect([await tags(node), await client.getFinality(5), await client.getFinality(6)]).to.deep.equal([
      [5, 0],
      'anchored',
      'soft',
    ]);

    await outer.ask('anvil_mine', 2);
    await reaches(node, 5, 'finalized');
    expect([await tags(node), await client.getFinality({ blockNumber: 3 })]).to.deep.equal([[5, 5], 'finalized']);

    const { stateRoot, transactionsRoot, receiptsRoot, hash } = await node.ask('eth_getBlockByNumber', '0x5');
    expect(await outer.anchors.verifyAnchor(5, stateRoot, transactionsRoot, receiptsRoot)).to.equal(true);
    const [{ transactionHash }] = await outer.anchors.queryFilter('Anchored');
    expect(await client.getAnchor(2)).to.include({ status: 'Confirmed', blockHash: hash, txHash: transactionHash });
    expect([await client.getAnchor(6), await node.anchoring.verify(2), (await client.verify(2)).isValid]).to.deep.equal(
      [null, true, true],
    );
  });

  it('anchors a quiet chain after the maximum wait, and then rests', async () => {
    const node = await startSequencer({ anchorMaxWaitSeconds: 600 });
    await sealBlocks(node, 2);
    await sleep(100);
    expect(await outer.anchored()).to.deep.equal([]);
    await node.clock.advance(600);
    await reaches(node, 2);
    await sleep(100);
    expect(await outer.anchored()).to.deep.equal([2]);
  });

  it('anchors a busy chain once an interval, not back to back', async () => {
    const dataDir = folder();
    const alone = await start({ dataDir });
    await sealBlocks(alone, 12).finally(() => alone.stop());
    outer.proxy.intercept = async ({ method }, forward) => {
      if (method === 'eth_sendRawTransaction') await sealBlocks(await starting, 5);
      return forward();
    };
    const starting = startSequencer({ anchorIntervalSeconds: 3600 }, { dataDir });
    await reaches(await starting, 10);
    await sleep(200);
    expect(await outer.anchored()).to.deep.equal([10]);
  });

  it('forces an anchor for the bearer of the force token alone, and only once', async () => {
    const token = 'a-token-that-forces-anchors';
    const node = await startSequencer({ forceToken: token, anchorIntervalSeconds: 3600 });
    await sealBlocks(node, 3);
    for (const wrong of [undefined, `${token}!`]) {
      expect((await failure(new AppChain({ rpcUrl: node.url, token: wrong }).anchor())).code).to.equal('UNAUTHORIZED');
    }

    const admin = new AppChain({ rpcUrl: node.url, token, pollMs: 10 });
    for (const block of [2, 2, 1])
      expect(await admin.anchor(block)).to.include({ status: 'Confirmed', blockNumber: 2 });
    expect(await refusal(admin.anchor(4))).to.include('the chain has 1 to 3');
    expect(await outer.anchored()).to.deep.equal([2]);
  });

  it('starts and seals through an outage, shows the lag, backs off, and catches up', async () => {
    outer.proxy.intercept = () => 'drop';
    const node = await startSequencer();
    await sealBlocks(node, 11);
    await until(() => node.anchoring.status().problem);
    // The waits double from 20 ms, and jitter takes up to a quarter off each.
    const began = Date.now();
    outer.proxy.counts.clear();
    await until(() => outer.proxy.counts.get('eth_chainId') >= 6);

    expect(Date.now() - began).to.be.at.least(0.75 * (20 + 40 + 80 + 160 + 320));
    expect(node.health().status).to.equal('ok');
    expect(node.health().checks.anchoring).to.include({ lag: 11, mismatch: null, problem: 'RPC_UNREACHABLE' });
    expect(await node.metrics.metrics()).to.include('antenna_anchor_lag_blocks{chain="settlement"} 11');
    expect((await failure(node.anchoring.verify(1))).code).to.equal('RPC_UNREACHABLE');

    outer.proxy.intercept = (_, forward) => forward();
    await reaches(node, 10);
  });

  it('raises the fee of a stuck anchor, up to the cap', async () => {
    const offers = [];
    outer.proxy.intercept = ({ method, params }, forward) => {
      if (method === 'eth_sendRawTransaction') offers.push(Transaction.from(params[0]));
      return forward();
    };
    await outer.ask('evm_setAutomine', false);
    const node = await startSequencer({ stuckSeconds: 0.02, maxFeeGwei: 6 });
    await sealBlocks(node, 5);
    await until(() => offers.at(-1)?.maxPriorityFeePerGas === 6_000_000_000n);

    expect(node.anchoring.get(5).status).to.equal('Submitted');
    expect(offers[1].maxFeePerGas).to.be.above((offers[0].maxFeePerGas * 11n) / 10n);
    expect(offers.every(({ nonce, maxFeePerGas }) => nonce === 0 && maxFeePerGas <= 6_000_000_000n)).to.equal(true);
    await mineUntil(() => node.anchoring.status().verified === 5);
    expect(await sent()).to.equal(1);
  });

  it('anchors once across a restart with its transaction still waiting', async () => {
    await outer.ask('evm_setAutomine', false);
    const dataDir = folder();
    const first = await startSequencer({}, { dataDir });
    await sealBlocks(first, 5);
    await until(async () => (await waiting()).length > 0);
    await first.stop();

    outer.proxy.counts.clear();
    const second = await startSequencer({}, { dataDir });
    expect(second.anchoring.get(5).status).to.equal('Submitted');
    await until(() => outer.proxy.counts.has('eth_sendRawTransaction'));
    await mineUntil(() => second.anchoring.status().verified === 5);
    expect([await outer.anchored(), await sent(), await waiting()]).to.deep.equal([[5], 1, []]);
  });

  it('anchors once when a reply and every receipt are lost', async () => {
    outer.proxy.intercept = async ({ method }, forward) => {
      if (method === 'eth_getTransactionReceipt') return { result: null };
      const reply = await forward();
      return method === 'eth_sendRawTransaction' && (await sent()) <= 1 ? 'drop' : reply;
    };
    const node = await startSequencer();
    for (const block of [5, 10]) {
      await sealBlocks(node, 5);
      await reaches(node, block);
    }
    expect([await outer.anchored(), await sent()]).to.deep.equal([[5, 10], 2]);
  });

  it('posts again the anchors that a reorg took, forced ones too', async () => {
    const node = await startSequencer();
    const before = await outer.ask('evm_snapshot');
    await sealBlocks(node, 6);
    await reaches(node, 5);
    await node.anchoring.force(6);
    await reaches(node, 6);

    await outer.ask('evm_revert', before);
    await until(async () => (await outer.anchored()).length === 2 && node.anchoring.status().finalized === 6);
    expect([await outer.anchored(), node.health().status]).to.deep.equal([[5, 6], 'ok']);
  });

  it('records a failure, and goes on once its cause is gone', async () => {
    await outer.mined(outer.anchors.dismissSequencer());
    const node = await startSequencer({}, { dev: true });
    await sealBlocks(node, 1);
    expect(await refusal(outer.client(node).anchor())).to.include('NOT_SEQUENCER');
    expect(node.anchoring.get(1)).to.include({ status: 'Failed', error: 'NOT_SEQUENCER' });

    await outer.mined(outer.anchors.proposeSequencer(sequencer));
    await outer.mined(outer.anchors.installSequencer());
    await reaches(node, 1);
  });

  it("raises the alarm over a thief's anchor, keeps sealing, and resumes once it is revoked", async () => {
    await outer.mined(
      outer.anchors.connect(sequencer.connect(outer.provider)).anchor(1, rootsOf(10n ** 15n), ZeroHash),
    );
    const node = await startSequencer();
    await sealBlocks(node, 5);
    await until(() => node.health().status === 'unhealthy');
    expect(node.anchoring.status()).to.deep.include({
      verified: 0,
      mismatch: { firstBlock: 1, blockNumber: 10 ** 15 },
    });
    expect((await outer.client(node).verify(3)).isValid).to.equal(false);

    await outer.mined(outer.anchors.revoke(1));
    await reaches(node, 5);
    expect(node.health().status).to.equal('ok');
  });

  it('runs before it has an anchor, says so, and calls no block final', async () => {
    const node = await startSequencer({ anchor: undefined }, { sequencerKey: undefined });
    await sealBlocks(node, 6);
    expect(node.health().checks.anchoring).to.include({ ok: true, problem: 'no anchor is given' });
    expect(await tags(node)).to.eql([0, 0]);
  });

  it('refuses a wrong set-up at the start', async () => {
    const genesis = { config: { chainId: 7 } };
    expect(await refusal(startSequencer({}, { sequencerKey: undefined }))).to.include("need the sequencer's key");
    expect(await refusal(startSequencer({}, { genesis }))).to.include('is for chain 1337');
    expect(await refusal(startSequencer({ chainId: 1 }))).to.include('serves chain 31337');
    expect(await refusal(startSequencer({ anchor: sequencer.address }))).to.include('There is no contract');
    expect(await refusal(startSequencer({ anchor: undefined, gateway: outer.gateway.target }))).to.include(
      'no anchor is given',
    );
    expect(await refusal(startSequencer({ blockOffset: -1 }))).to.include('not a block offset');
    expect(await refusal(startSequencer({ gateway: outer.gateway.target }))).to.include('has no Mailbox');
  });
});
