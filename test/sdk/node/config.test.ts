import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { loadConfig } from '../../../sdk/node';
import { at, refusal, useNodes } from './support';

const YAML = `# A node
chain_id: 42
data_dir: ./data
rpc_port: :8080
log_level: 2   # warn
genesis: genesis.json
block_time_ms: 0
gas_free: true
fee_recipient: ${at(1)}
cors_origins:
  - https://app.test
allowed_hosts: []
fork:
limits: { batch_size: 10 }
`;

describe('node config', () => {
  const { folder } = useNodes();
  const save = (content, name = 'node.yaml') => {
    const file = join(folder(), name);
    writeFileSync(file, content);
    return file;
  };

  it('reads a file the same however it was saved, with paths relative to it', async () => {
    for (const content of [YAML, `\ufeff${YAML.replace(/\n/g, '\r\n')}`, Buffer.from(`\ufeff${YAML}`, 'utf16le')]) {
      const file = save(content);
      expect(JSON.parse(JSON.stringify(await loadConfig({ file })))).to.eql({
        chainId: 42,
        dataDir: join(dirname(file), 'data'),
        rpcPort: 8080,
        logLevel: 'warn',
        genesis: join(dirname(file), 'genesis.json'),
        blockTimeMs: 0,
        gasFree: true,
        feeRecipient: at(1),
        corsOrigins: ['https://app.test'],
        allowedHosts: [],
        limits: { batchSize: 10 },
      });
    }
    expect(await loadConfig({ file: save('# Nothing yet\n') })).to.include({ logLevel: 'info' });
  });

  it('lets the environment win over the file, and flags over both', async () => {
    const env = {
      ANTENNA_CHAIN_ID: '43',
      ANTENNA_RPC_PORT: '1',
      ANTENNA_CORS_ORIGINS: 'https://a.test, *',
      ANTENNA_LOG_LEVEL: '',
    };
    expect(await loadConfig({ file: save(YAML), env, flags: { rpc_port: '2', gas_free: false } })).to.deep.include({
      chainId: 43,
      rpcPort: 2,
      gasFree: false,
      logLevel: 'warn',
      corsOrigins: ['https://a.test', '*'],
    });
  });

  it('reads the deployment record that it is pointed at', async () => {
    const record = { chainId: 42, registry: at(1) };
    const { deployment } = await loadConfig({
      flags: { deployment: save(`\ufeff${JSON.stringify(record)}`, 'record.json') },
    });
    expect(deployment).to.eql(record);
    expect(await refusal(loadConfig({ flags: { deployment: save('[]') } }))).to.include('is not a deployment record');
  });

  it('names what is wrong, and what was probably meant', async () => {
    const cases = {
      'rpc_prot: 1': 'unknown key "rpc_prot". Did you mean rpc_port?',
      'chainId: 1': 'Did you mean chain_id?',
      'colour: blue': 'The keys are chain_id, data_dir',
      'limits: { batch: 1, batchsize: 1 }': 'unknown key "batch"',
      'limits: { batch_size: lots }': 'limits.batch_size is invalid',
      'rpc_port: 70000': 'rpc_port is invalid. Give a port from 0 to 65535.',
      'log_level: loud': 'Give debug, info, warn, error or silent',
      'cors_origins: [app.test]': 'such as https://app.example.com',
      'fork_block: 5': 'no chain to fork',
      'chain_id: 1\nchain_id: 2': 'Check line 2.',
      'just words': 'is not a list of settings',
    };
    for (const [content, wording] of Object.entries(cases)) {
      expect(await refusal(loadConfig({ file: save(content) }))).to.include(wording);
    }
    expect(await refusal(loadConfig({ env: { ANTENNA_BLOCK_TIME_MS: '1.5' } }))).to.include(
      'ANTENNA_BLOCK_TIME_MS is invalid',
    );
    expect(await refusal(loadConfig({ flags: { fork: 'wss://node.test/sesame' } }))).to.equal(
      '--fork is invalid. Give an HTTP URL.',
    );
    expect(await refusal(loadConfig({ file: join(folder(), 'absent.yaml') }))).to.include('cannot be read');
  });
});
