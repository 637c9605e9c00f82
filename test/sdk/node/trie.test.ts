import { MerklePatriciaTrie, verifyMPTWithMerkleProof } from '@ethereumjs/mpt';
import { RLP } from '@ethereumjs/rlp';
import { expect } from 'chai';
import fc from 'fast-check';
import { fromHex, toHex } from '../../../sdk/node/bytes';
import { EMPTY_ROOT, Trie } from '../../../sdk/node/state/trie';
import { decodeNode } from '../../../sdk/node/state/trie-node';

// Few distinct digits, so that keys share prefixes; short values, so that nodes get embedded in their parents.
const key = fc
  .array(fc.constantFrom(0x00, 0x01, 0x10, 0xff), { minLength: 3, maxLength: 3 })
  .map((k) => Uint8Array.from(k));
const value = fc.oneof(fc.uint8Array({ minLength: 1, maxLength: 2 }), fc.uint8Array({ minLength: 30, maxLength: 300 }));
const batches = fc.array(fc.array(fc.tuple(key, fc.option(value, { nil: undefined, freq: 2 })), { maxLength: 25 }), {
  maxLength: 5,
});

describe('node trie', () => {
  it("has the library's roots, values and proofs after any writes and deletions", async () => {
    const property = fc.asyncProperty(batches, key, async (rounds, probe) => {
      const reference = new MerklePatriciaTrie();
      const stored = new Map<string, Uint8Array>();
      const reopen = (root) => new Trie(root, (hash) => decodeNode(stored.get(hash)));
      let root = EMPTY_ROOT;
      for (const writes of rounds) {
        const trie = reopen(root);
        for (const [path, content] of writes) {
          trie.set(path, content);
          await (content ? reference.put(path, content) : reference.del(path));
        }
        root = trie.commit((hash, encoded) => stored.set(hash, new Uint8Array(encoded)));
        expect(root).to.equal(toHex(reference.root()));
      }

      const expected = await reference.get(probe);
      expect(reopen(root).get(probe) ?? null).to.eql(expected);
      if (root === EMPTY_ROOT) return;
      const proof = reopen(root).prove(probe).map(fromHex);
      expect(await verifyMPTWithMerkleProof(new MerklePatriciaTrie(), fromHex(root), probe, proof)).to.eql(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('roots a list as blocks do, past the lengths at which its keys grow', async () => {
    const items = Array.from({ length: 300 }, (_, index) => RLP.encode(`item ${index}`));
    const reference = new MerklePatriciaTrie();
    for (const [index, item] of items.entries()) await reference.put(RLP.encode(index), item);
    expect(Trie.ofList(items).commit()).to.equal(toHex(reference.root()));
  });
});
