import { expect } from 'chai';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { devAccount } from '../../sdk/core/dev-accounts';
import { Terminal } from '../support/cli';
import { useNetwork } from '../support/network';

describe("The CLI's state", () => {
  const net = useNetwork();
  const cli = new Terminal();
  beforeEach(() => cli.open({ ANTENNA_PASSPHRASE: 'correct horse' }));
  afterEach(() => cli.close());

  it('keeps a wallet encrypted and private, and signs with it on a chain that the user named', async () => {
    const { address, privateKey } = devAccount(5);
    await cli.text(`chain add mine ${net.url} --default`);
    await cli.text(['init', '--key', ` ${privateKey.slice(2)} `]);
    for (const name of readdirSync(cli.home)) {
      expect(statSync(join(cli.home, name)).mode & 0o777).to.equal(0o600);
      expect(readFileSync(join(cli.home, name), 'utf8')).not.to.include(privateKey.slice(2));
    }
    await cli.text('app create Mine');
    expect((await cli.call('init --generate')).stderr).to.include('--force');

    cli.env.ANTENNA_PASSPHRASE = 'wrong';
    expect(await cli.json('app info Mine')).to.include({ owner: address });
    expect((await cli.call('app create Other')).stderr).to.include('does not open the keystore');
  });

  it('lists and forgets chains, and labels contracts that are not ours', async () => {
    await cli.text(`chain add mine ${net.url}`);
    expect(await cli.text('chain list'))
      .to.include('mine')
      .and.match(/base .*third-party/);
    await cli.text('chain remove mine');
    expect(await cli.text('chain list')).not.to.include('mine');
  });

  it('leaves a damaged or newer file alone, and names it', async () => {
    const file = join(cli.home, 'config.json');
    for (const [content, complaint] of [
      ['{"version":1,', 'not valid JSON'],
      ['{"version":2}', 'newer Antenna'],
    ]) {
      writeFileSync(file, content);
      expect((await cli.call(`chain add mine ${net.url}`)).stderr)
        .to.include(file)
        .and.include(complaint);
      expect(readFileSync(file, 'utf8')).to.equal(content);
    }
  });
});
