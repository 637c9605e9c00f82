import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { parseEther } from 'ethers';
import { startAnvil } from '../../../../scripts/support/anvil';
import { devAccount } from '../../../../sdk/core/dev-accounts';
import { loadConfig } from '../../../../sdk/node';
import { Terminal } from '../../../support/cli';
import { refusal, until, useNodes } from '../support';
import { sequencer } from './support';

describe('going live', () => {
  const { start, defer, folder } = useNodes();

  it("works as the operator's page says, and restores from an export", async () => {
    const anvil = await startAnvil();
    defer(anvil.stop);
    const cli = new Terminal().open({ ANTENNA_PRIVATE_KEY: devAccount(0).privateKey });
    defer(() => cli.close());
    const path = (name: string) => join(cli.home, name);
    const roles = `--sequencer ${sequencer.address} --owner ${devAccount(1).address}`;

    await cli.text(`chain add outer ${anvil.url}`);
    const deployed = await cli.json(`appchain deploy 4242 --chain outer ${roles} --challenge-delay 0`);
    const writeGenesis = `bridge genesis ${path('base.json')} ${path('genesis.json')} --settlement-chain-id 31337 ${roles}`;
    writeFileSync(path('base.json'), JSON.stringify({ config: { chainId: 4242 } }));
    expect((await cli.call(writeGenesis)).stderr).to.include('no coins to pay for deliveries');
    const alloc = { [sequencer.address]: { balance: String(parseEther('0.1')) } };
    writeFileSync(path('base.json'), JSON.stringify({ config: { chainId: 4242 }, alloc }));
    expect(await cli.text(writeGenesis)).to.include('back the 0.1 coins');

    const [, yaml] = /```yaml\n([^`]*)```/.exec(readFileSync('docs/operating.md', 'utf8'));
    const quick = [
      'block_offset: -2',
      'poll_seconds: 0.02',
      'anchor_interval_seconds: 0.02',
      'anchor_max_wait_seconds: 0',
    ];
    const config = `${yaml.replace(/^ {3}/gm, '')}${quick.map((line) => `  ${line}\n`).join('')}`
      .replace('https://rpc.example.com', anvil.url)
      .replace('$ANCHOR', deployed.appChainAnchor)
      .replace('$GATEWAY', deployed.gateway);
    writeFileSync(path('node.yaml'), config);
    writeFileSync(path('sequencer.key'), `\ufeff${sequencer.privateKey}\r\n`);
    const startNode = async (dataDir: string) =>
      start({ ...(await loadConfig({ file: path('node.yaml') })), dataDir, rpcPort: 0, logLevel: 'silent' });

    const [original, restored] = [folder(), folder()];
    expect(await refusal(startNode(original))).to.include(`antenna bridge back ${deployed.gateway} 0.1`);
    expect((await cli.call(`bridge back ${sequencer.address} 0.1 --chain outer`)).stderr).to.include('no contract');
    await cli.text(`bridge back ${deployed.gateway} 0.1 --chain outer`);
    const first = await startNode(original);
    await until(() => first.health().checks.bridge.open);
    expect((await cli.json(`bridge deposit 1 --rpc ${first.url}`)).status).to.equal('Delivered');
    await first.stop();

    await cli.text(`node export ${path('chain.rlp.gz')} --config ${path('node.yaml')} --data-dir ${original}`);
    await cli.text(`node import ${path('chain.rlp.gz')} --config ${path('node.yaml')} --data-dir ${restored}`);
    const second = await startNode(restored);
    expect((await cli.json(`bridge withdraw 0.5 --rpc ${second.url}`)).status).to.equal('Executed');
    expect(second.health().status).to.equal('ok');
  });

  it('names a slip in its settings, and never repeats a secret', async () => {
    const load = (flags) => refusal(loadConfig({ flags }));
    expect(await load({ settlement: '{rpc_url: "http://127.0.0.1:1", anchor_cadance: 5}' })).to.include(
      'anchor_cadence?',
    );
    expect(await load({ read_chains: '[{chain_id: 5, rpcurl: x}]' })).to.include('rpc_url?');
    expect(await load({ settlement: '{rpc_url: "ftp://secret"}' }))
      .to.include('rpc_url')
      .and.not.to.include('secret');
    expect(await load({ sequencer_key: 'secret' }))
      .to.include('64 hex digits')
      .and.not.to.include('secret');
    expect(await load({ sequencer_key_file: sequencer.privateKey }))
      .to.include('cannot be read: no such file')
      .and.not.to.include(sequencer.privateKey.slice(2, 12));
    expect(await load({ sequencer_key_file: 'package.json' })).to.include('package.json does not hold a private key');
    expect(await load({ follow_token: 'secret' })).to.include('no node to follow');
    expect(await refusal(start({ follow: { url: 'http://127.0.0.1:1' }, postgresUrl: 'postgres://' }))).to.include(
      'Keep one',
    );
  });
});
