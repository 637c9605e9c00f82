import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { type Storage, lmdbStorage, memoryStorage } from '../../../sdk/node';
import { failure, randomBelow, useNodes } from './support';

const bytes = (hex: string) => Buffer.from(hex, 'hex');
const hexOf = (value?: Uint8Array) => value && Buffer.from(value).toString('hex');

describe('node storage', () => {
  const { folder, defer } = useNodes();

  for (const [name, open] of Object.entries({ memory: memoryStorage, lmdb: () => lmdbStorage(folder()) })) {
    describe(name, () => {
      let storage: Storage;
      const keys = (start: string, end: string, limit = 10_000) =>
        storage.keys({ start: bytes(start), end: bytes(end), limit }).map(hexOf);
      beforeEach(async () => {
        storage = await open();
        defer(() => storage.close());
      });

      it('applies a batch in order, and tells an empty value from none', async () => {
        const batch = [['01', 'aa'], ['01', 'bb'], ['02', ''], ['03', 'cc'], ['03'], ['04']];
        await storage.write(batch.map(([key, value]) => [bytes(key), value === undefined ? value : bytes(value)]));
        expect(['01', '02', '03', '04'].map((key) => hexOf(storage.get(bytes(key))))).to.eql([
          'bb',
          '',
          undefined,
          undefined,
        ]);
      });

      it('returns values that later reads and writes leave alone', async () => {
        const large = Buffer.alloc(200_000, 7);
        await storage.write([
          [bytes('01'), bytes('aabb')],
          [bytes('02'), large],
        ]);
        const [first, second] = [storage.get(bytes('01')), storage.get(bytes('02'))];
        await storage.write([
          [bytes('01'), bytes('ccdd')],
          [bytes('02'), undefined],
        ]);
        storage.get(bytes('01'));
        expect(hexOf(first)).to.equal('aabb');
        expect(large.equals(second)).to.equal(true);
      });

      it('applies nothing of a batch that it refuses', async () => {
        const error = await failure(
          storage.write([
            [bytes('01'), bytes('aa')],
            [Buffer.alloc(256), bytes('bb')],
          ]),
        );
        expect(error.message).to.include('1 to 255 bytes');
        expect(keys('00', 'ff')).to.eql([]);
      });

      it('lists keys in byte order, from the start up to the end or the limit', async () => {
        const random = randomBelow(1);
        const model = new Set<string>();
        for (let round = 0; round < 4; round++) {
          const batch = Array.from({ length: 2000 }, () => {
            const key = Buffer.from(Array.from({ length: 1 + random(3) }, () => (random(16) * 17) % 256));
            const keep = random(4) > 0;
            model[keep ? 'add' : 'delete'](hexOf(key));
            return [key, keep ? key : undefined] as const;
          });
          await storage.write(batch);
        }
        const sorted = [...model].sort();
        expect(keys('00', 'ffffffff')).to.eql(sorted);
        expect(keys('22', '9900')).to.eql(sorted.filter((key) => key >= '22' && key < '9900'));
        expect(keys('8001', 'ff', 5)).to.eql(sorted.filter((key) => key >= '8001').slice(0, 5));
      });
    });
  }

  it('locks a folder while it is open, and keeps its data afterwards', async () => {
    const path = folder();
    const first = await lmdbStorage(path);
    await first.write([[bytes('01'), bytes('aa')]]);
    for (let attempt = 0; attempt < 2; attempt++) {
      expect(await failure(lmdbStorage(path))).to.include({ code: 'DATA_DIR_LOCKED' });
    }
    await first.close();

    const second = await lmdbStorage(path);
    defer(() => second.close());
    expect(hexOf(second.get(bytes('01')))).to.equal('aa');
  });

  it('names a folder that it cannot use', async () => {
    const file = join(folder(), 'a file');
    writeFileSync(file, '');
    const error = await failure(lmdbStorage(file));
    expect(error.code).to.equal('DATA_DIR_UNUSABLE');
    expect(error.message).to.include(file);
  });

  it('refuses a folder whose database is something else', async () => {
    const path = folder();
    writeFileSync(join(path, 'chain.mdb'), Buffer.alloc(20_000, 'not a database'));
    expect(await failure(lmdbStorage(path))).to.include({ code: 'DATA_DIR_UNUSABLE' });
  });
});
