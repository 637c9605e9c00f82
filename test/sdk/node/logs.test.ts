import { expect } from 'chai';
import { concat, toQuantity } from 'ethers';
import { sleep } from '../../../sdk/core/time';
import { memoryStorage } from '../../../sdk/node';
import { STORE, alice, asm, at, failure, genesis, randomBelow, refusal, useNodes, word } from './support';

const topic = (index: number) => `${index * 32} CALLDATALOAD`;
/** Each logs more than once, under different topics, so that a transaction can match where none of its logs does. */
const CODE = {
  [at(0)]: asm(`${topic(1)} ${topic(0)} 0 0 LOG2 ${topic(0)} ${topic(2)} 0 0 LOG2`),
  [at(1)]: asm(`0 0 LOG0 ${topic(0)} 0 0 LOG1`),
  [at(2)]: asm(`${topic(0)} ${topic(2)} ${topic(1)} ${topic(0)} 0 0 LOG4`),
  [at(3)]: STORE,
};

describe('node logs and filters', () => {
  const { start } = useNodes();
  const startLogging = (options = {}) =>
    start({ genesis: genesis(CODE), blockTimeMs: 'manual', rpcPort: false, ...options });
  const store = (node, value) => node.mine(alice, { to: at(3), data: word(value) });
  const values = (logs) => logs.map(({ topics }) => Number(topics[1]));

  it('finds by its index just what a scan of the receipts finds', async () => {
    const [node, random] = [await startLogging(), randomBelow(1)];
    const all = [];
    for (let height = 1; height <= 10; height++) {
      for (let count = 0; count < 15; count++) {
        await node.send(alice, { to: at(random(3)), data: concat([0, 1, 2].map(() => word(random(3)))) });
      }
      await node.producer.seal();
      all.push(...(await node.ask('eth_getBlockReceipts', 'latest')).flatMap(({ logs }) => logs));
    }

    const some = (make) => Array.from({ length: random(3) }, make);
    for (let round = 0; round < 200; round++) {
      const [address, topics] = [
        some(() => at(random(4))),
        Array.from({ length: random(5) }, () => some(() => word(random(4)))),
      ];
      const from = random(11);
      const to = from + random(11 - from);
      const allows = (wanted, value) => value !== undefined && (wanted.length === 0 || wanted.includes(value));
      const expected = all
        .filter(
          (log) => Number(log.blockNumber) >= from && Number(log.blockNumber) <= to && allows(address, log.address),
        )
        .filter((log) => topics.every((wanted, slot) => allows(wanted, log.topics[slot])));
      const filter = { address, topics, fromBlock: toQuantity(from), toBlock: toQuantity(to) };
      expect(await node.ask('eth_getLogs', filter), JSON.stringify(filter)).to.eql(expected);
    }
    expect(await node.ask('eth_getLogs', { fromBlock: 'earliest', address: null, topics: null })).to.eql(all);
  });

  it('reads no more for a rare topic of a busy contract than it returns', async () => {
    const inner = memoryStorage();
    let reads = 0;
    const counted = (read) => (argument) => (reads++, read(argument));
    const node = await startLogging({ storage: { ...inner, get: counted(inner.get), keys: counted(inner.keys) } });
    for (let count = 0; count < 300; count++) await node.send(alice, { to: at(3), data: word(count === 200 ? 2 : 1) });
    await node.producer.seal();

    reads = 0;
    const logs = await node.ask('eth_getLogs', { fromBlock: '0x0', address: at(3), topics: [word(7), word(2)] });
    expect(logs.map(({ transactionIndex }) => Number(transactionIndex))).to.eql([200]);
    expect(reads).to.be.at.most(8);
  });

  it('refuses too many results with a range that works, and never a single block', async () => {
    const node = await startLogging({ limits: { logResults: 2 } });
    for (const value of [1, 2, 3]) await store(node, value);
    const error = await failure(node.ask('eth_getLogs', { fromBlock: '0x0' }));
    expect(error.rpcCode).to.equal(-32005);
    expect(error.message).to.include('more than 2 results').and.include('Try with this block range [0x0, 0x2]');
    expect(values(await node.ask('eth_getLogs', { fromBlock: error.data.from, toBlock: error.data.to }))).to.eql([
      1, 2,
    ]);

    for (const value of [4, 5]) await node.send(alice, { to: at(3), data: word(value) });
    const { blockHash } = await store(node, 6);
    expect(values(await node.ask('eth_getLogs', { blockHash }))).to.eql([4, 5, 6]);
  });

  it("refuses a bad filter in geth's words", async () => {
    const node = await startLogging();
    const cases = {
      'block range extends beyond current head block': { toBlock: '0x1' },
      'invalid block range params': { fromBlock: '0x1', toBlock: '0x0' },
      'cannot specify both BlockHash and FromBlock/ToBlock': { blockHash: word(1), fromBlock: '0x0' },
      'unknown block': { blockHash: word(1) },
      'exceed max topics': { topics: [null, null, null, null, null] },
      'exceed max addresses or topics per search position': {
        address: Array.from({ length: 1001 }, (_, index) => at(index)),
      },
    };
    for (const [wording, filter] of Object.entries(cases)) {
      expect(await refusal(node.ask('eth_getLogs', filter))).to.include(wording);
    }
  });

  it('gives each filter every change once, in pages if there are many', async () => {
    const node = await startLogging({ limits: { logResults: 2 } });
    await store(node, 1);
    const logs = await node.ask('eth_newFilter', { fromBlock: '0x0', topics: [null, [1, 2, 4, 5].map(word)] });
    const [blocks, pending] = [await node.ask('eth_newBlockFilter'), await node.ask('eth_newPendingTransactionFilter')];
    const changes = (filter) => node.ask('eth_getFilterChanges', filter);

    const receipts = [await store(node, 2), await store(node, 3)];
    expect(await changes(blocks)).to.eql(receipts.map(({ blockHash }) => blockHash));
    expect(await changes(pending)).to.eql(receipts.map(({ transactionHash }) => transactionHash));
    expect([await changes(blocks), await changes(pending)]).to.eql([[], []]);
    expect(values(await node.ask('eth_getFilterLogs', logs))).to.eql([1, 2]);

    for (const value of [4, 5]) await store(node, value);
    expect([await changes(logs), await changes(logs), await changes(logs)].map(values)).to.eql([[2, 4], [5], []]);
    expect([await node.ask('eth_uninstallFilter', logs), await node.ask('eth_uninstallFilter', logs)]).to.eql([
      true,
      false,
    ]);
    expect(await refusal(changes(logs))).to.equal('filter not found');
  });

  it('bounds the number of filters, and forgets idle ones', async () => {
    const bounded = await startLogging({ limits: { filters: 1 } });
    await bounded.ask('eth_newBlockFilter');
    expect(await refusal(bounded.ask('eth_newBlockFilter'))).to.equal('too many filters: the limit is 1');

    const forgetful = await startLogging({ limits: { filters: 1, filterIdleMs: 1 } });
    const idle = await forgetful.ask('eth_newBlockFilter');
    await sleep(10);
    expect(await refusal(forgetful.ask('eth_getFilterChanges', idle))).to.equal('filter not found');
    expect(await forgetful.ask('eth_newBlockFilter')).to.not.equal(idle);
  });
});
