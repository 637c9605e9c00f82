import { join } from 'node:path';
import { expect } from 'chai';
import * as library from '../../../sdk/node';
import { ROOT, run } from './processes';

describe('antenna-kit/node', () => {
  it('exports just this', () => {
    expect(Object.keys(library).sort()).to.deep.equal([
      'DEFAULT_LIMITS',
      'DEFAULT_RELAY_LIMITS',
      'PREDEPLOYS',
      'RpcCode',
      'RpcError',
      'StoredValue',
      'createNode',
      'defineMethod',
      'lmdbStorage',
      'loadConfig',
      'memoryStorage',
      'param',
      'unauthorized',
      'watchChain',
      'watcherAddress',
      'withMailbox',
      'withPredeploys',
    ]);
  });

  it('runs the example that watches another chain', async () => {
    const { stdout, stderr } = await run(process.execPath, [join(ROOT, 'dist/scripts/examples/watch-chain.js')]);
    expect(stdout, stderr).to.equal(
      'Chain 10 moved 7 units, says our watcher.\nChain 10 moved 11 units, says our watcher.\n',
    );
  });

  it('runs the example of a custom appchain', async () => {
    const { stdout, stderr } = await run(process.execPath, [join(ROOT, 'dist/scripts/examples/custom-appchain.js')]);
    expect(stdout.trim().split('\n'), stderr).to.deep.equal([
      'Alice sends Bob 1 USDT: Pending',
      'After a block: Processed',
      '{"user":"alice","token":"USDT","balance":"9999000000"}',
      '{"user":"bob","token":"USDT","balance":"10001000000"}',
    ]);
  });
});
