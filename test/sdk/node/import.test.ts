import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RLP } from '@ethereumjs/rlp';
import { expect } from 'chai';
import { getBytes } from 'ethers';
import { STORE, alice, at, bob, failure, genesis, refusal, sign, useNodes, word } from './support';

describe('node import and export', () => {
  const { start, folder } = useNodes();
  const options = { genesis: genesis({ [at(1)]: STORE }), rpcPort: false } as const;

  async function history() {
    const node = await start(options);
    for (const value of [1, 2, 3]) await node.mine(alice, { to: at(1), data: word(value) });
    return node;
  }

  for (const name of ['chain.rlp', 'chain.rlp.gz']) {
    it(`rebuilds a chain from ${name}, with its logs, and skips what it has`, async () => {
      const [source, copy, file] = [await history(), await start(options), join(folder(), name)];
      const summary = { blocks: 3, head: 3, headHash: source.chain.head.hash };
      expect(await source.exportChain(file)).to.eql(summary);
      expect(await copy.importChain(file)).to.eql(summary);
      expect(await copy.importChain(file)).to.eql({ ...summary, blocks: 0 });
      const logs = await copy.ask('eth_getLogs', { fromBlock: 'earliest' });
      expect(logs)
        .to.have.length(3)
        .and.eql(await source.ask('eth_getLogs', { fromBlock: 'earliest' }));
    });
  }

  it('refuses a block with any field changed, names it, and stays as it was', async () => {
    const [source, copy] = [await history(), await start(options)];
    const encoded = source.chain.blocks.encode(source.chain.blocks.load(1));
    const flip = (index: number) => (block) => (block[0][index][block[0][index].length - 1] ^= 1);
    const cases = {
      'its parent is not': flip(0),
      'its stateRoot is wrong': flip(3),
      'its transactionsRoot is wrong': (block) => (block[1][0] = getBytes(sign(bob, {}))),
      'its receiptsRoot is wrong': flip(5),
      'its logsBloom is wrong': flip(6),
      'does not follow the head': (block) => (block[0][8] = Uint8Array.of(5)),
      'gas limit increased too much': (block) => (block[0][9] = Uint8Array.of(9, 0, 0, 0)),
      'its gasUsed is wrong': flip(10),
      'its base fee does not follow': flip(15),
      'its withdrawalsRoot is wrong': flip(16),
      'excessBlobGas mismatch': (block) => (block[0][18] = Uint8Array.of(1)),
      'its requestsHash is wrong': flip(20),
      'correct nonce': (block) => block[1].push(block[1][0]),
      'its extraData is wrong': (block) => block.push(Uint8Array.of(1, 2)),
      'not an RLP block': (block) => block.splice(1),
    };
    for (const [wording, tamper] of Object.entries(cases)) {
      const block = RLP.decode(encoded.slice());
      tamper(block);
      const error = await failure(copy.importBlock(RLP.encode(block)));
      expect(error.code).to.equal('INVALID_BLOCK');
      expect(error.message).to.include(wording);
    }
    expect(copy.chain.head.number).to.equal(0);
    expect((await copy.importBlock(encoded)).hash).to.equal(source.chain.blocks.load(1).hash);
  });

  it('keeps the blocks before a cut in the file, and says what is wrong with other files', async () => {
    const [source, copy, file] = [await history(), await start(options), join(folder(), 'chain.rlp')];
    await source.exportChain(file);
    writeFileSync(file, readFileSync(file).subarray(0, -10));
    expect(await refusal(copy.importChain(file))).to.include('ends in the middle of a block');
    expect(copy.chain.head.number).to.equal(2);

    writeFileSync(file, '{ "not": "blocks" }');
    expect(await refusal(copy.importChain(file))).to.include('something other than RLP blocks');
    expect(await refusal(copy.importChain(`${file}.absent`))).to.include('no such file');
  });

  it('leaves no file behind when it cannot export', async () => {
    const [source, parent] = [await history(), folder()];
    expect(await refusal(source.exportChain(join(parent, 'absent', 'chain.rlp')))).to.include('Cannot write');
    expect(readdirSync(parent)).to.eql([]);
  });
});
