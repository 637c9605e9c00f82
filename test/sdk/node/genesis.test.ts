import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { memoryStorage } from '../../../sdk/node';
import { StoredValue } from '../../../sdk/node/storage/stored-value';
import { Table } from '../../../sdk/node/storage/tables';
import { CHAIN_ID, GWEI, RETURN_TOP, alice, asm, at, failure, genesis, refusal, useNodes, word } from './support';

describe('node genesis', () => {
  const { start, folder } = useNodes();

  it('starts an empty chain 1337 on Osaka, which funds nobody', async () => {
    const node = await start({ genesis: undefined });
    expect(await node.ask('eth_chainId')).to.equal('0x539');
    expect(await node.ask('eth_getBalance', '0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266')).to.equal('0x0');
    expect(await node.ask('eth_call', { data: asm(`1 CLZ ${RETURN_TOP}`) })).to.equal(word(255));
  });

  it('reads a file as geth does, however it was saved', async () => {
    const text = `{
      "config": { "chainId": 7, "londonBlock": 0, "cancunTime": 0, "pragueTime": null },
      "gasLimit": "30000000", "difficulty": "0x1", "baseFeePerGas": null,
      "alloc": { "${at(1).slice(2).toUpperCase()}": {
        "balance": 1000000000000000000000001, "nonce": "0x2", "code": "0x00", "storage": { "0x01": "0x02" }
      } }
    }`;
    const forms = [text, `\ufeff${text.replace(/\n/g, '\r\n')}`, Buffer.from(`\ufeff${text}`, 'utf16le')];
    const hashes = new Set();
    for (const content of forms) {
      const file = join(folder(), 'genesis.json');
      writeFileSync(file, content);
      const node = await start({ genesis: file });
      expect(BigInt(await node.ask('eth_getBalance', at(1)))).to.equal(10n ** 24n + 1n);
      expect(await node.ask('eth_getStorageAt', at(1), '0x1')).to.equal(word(2));
      expect(await node.ask('eth_getTransactionCount', at(1))).to.equal('0x2');
      hashes.add(node.chain.head.hash);
    }
    expect(hashes.size).to.equal(1);
  });

  it('says what is wrong with a bad one', async () => {
    const config = { chainId: CHAIN_ID };
    const broken = join(folder(), 'broken.json');
    writeFileSync(broken, '{ "config": ');
    const cases = {
      'at config.chainId': { genesis: { config: {} } },
      'at alloc.0x12: expected an address': { genesis: { config, alloc: { '0x12': {} } } },
      'put a large one in quotes': { genesis: { config, alloc: { [at(1)]: { balance: 1e24 } } } },
      'lists 0x0000000000000000000000000000000000c0de01 twice': {
        genesis: { config, alloc: { [at(1)]: {}, [at(1).slice(2)]: {} } },
      },
      'Did you mean balance?': { genesis: { config, alloc: { [at(1)]: { balanse: '1' } } } },
      'Did you mean alloc?': { genesis: { config, allocs: {} } },
      'Did you mean cancunTime?': { genesis: { config: { ...config, cancuunTime: 0 } } },
      'schedules shanghaiTime after cancunTime': { genesis: { config: { ...config, shanghaiTime: 9, cancunTime: 1 } } },
      'chain_id is 5, but the genesis has chainId 1337': { chainId: 5 },
      'Set "zeroBaseFee": true': { gasFree: true },
      'is not valid JSON': { genesis: broken },
      'cannot be read': { genesis: join(folder(), 'absent.json') },
    };
    for (const [wording, options] of Object.entries(cases)) {
      const error = await failure(start(options as never));
      expect(error.message).to.include(wording);
      expect(error.code).to.equal('INVALID_INPUT');
    }
  });

  it('names a slip in a genesis file, and repeats nothing of a wrong file', async () => {
    const genesis = join(folder(), 'genesis.json');
    writeFileSync(genesis, '{\n  "config": { "chainId": 5 },\n}');
    expect((await failure(start({ genesis }))).message).to.match(/at line 3.*Remove the comma/);
    writeFileSync(genesis, 'ac0974bec39a17e3'.repeat(4));
    expect((await failure(start({ genesis }))).message).not.to.include('ac0974');
  });

  it('refuses to open a data folder as another chain, and leaves it unharmed', async () => {
    const dataDir = folder();
    const first = await start({ dataDir });
    await first.mine(alice);
    await first.stop();

    const cases = {
      'its hash is 0x': { genesis: genesis({ [at(1)]: '0x00' }) },
      'its chain id is 1337, not 5': { genesis: undefined, chainId: 5 },
      'its gas_free is false, not true': { genesis: undefined, gasFree: true },
      'its osakaTime is 0, not unset': { genesis: genesis({}, { pragueTime: 0 }) },
      'its fork block is none': { fork: { url: 'http://127.0.0.1:1' } },
    };
    for (const [wording, options] of Object.entries(cases)) {
      const error = await failure(start({ dataDir, ...options }));
      expect(error.code).to.equal('GENESIS_MISMATCH');
      expect(error.message).to.include(wording);
    }
    expect((await start({ dataDir, genesis: undefined })).chain.head.number).to.equal(1);
  });

  it('refuses a newer format by its number', async () => {
    const storage = memoryStorage();
    await new StoredValue(storage, 'identity', Table.Meta).set({ format: 2 });
    const error = await failure(start({ storage }));
    expect(error.code).to.equal('DATA_FORMAT_NEWER');
    expect(error.message).to.include('has format 2, and this version reads up to format 1');
  });

  it('follows its fork schedule, in which a fork that is still to come may be added', async () => {
    const storage = memoryStorage();
    const before = await start({ storage, genesis: genesis({}, { berlinBlock: 0, londonBlock: 2 }) });
    expect(await refusal(before.send(alice))).to.equal('transaction type not supported');
    await before.mine(alice, { type: 0, gasPrice: GWEI });
    expect(await before.mine(alice)).to.include({ blockNumber: '0x2', effectiveGasPrice: '0x77359400' });
    await before.stop();

    const schedule = { berlinBlock: 0, londonBlock: 2, pragueTime: Math.floor(Date.now() / 1000) + 1000 };
    const node = await start({ storage, dev: true, blockTimeMs: 'manual', genesis: genesis({}, schedule) });
    const waiting = await node.send(alice);
    await node.ask('evm_increaseTime', 2000);
    await node.ask('evm_mine');
    expect(await node.ask('getTransactionStatus', waiting)).to.equal('Processed');
    expect(await node.ask('eth_getBlockByNumber', '0x2')).to.not.have.property('requestsHash');
    expect(await node.ask('eth_getBlockByNumber', '0x3')).to.have.property('requestsHash');

    const follower = await start({ genesis: genesis({}, schedule) });
    for (const height of [1, 2, 3])
      await follower.importBlock(node.chain.blocks.encode(node.chain.blocks.load(height)));
    expect(follower.chain.head.hash).to.equal(node.chain.head.hash);
  });
});
