import { expect } from 'chai';
import hre from 'hardhat';
import { join } from 'node:path';
import { COMMANDS } from '../../tasks/commands';
import { Terminal } from '../support/cli';

describe('The Hardhat tasks', () => {
  const terminal = new Terminal();
  before(() => terminal.open({}));
  after(() => terminal.close());

  const task = async (name: string, words: string[], flags = {}) => {
    const run = () => hre.run({ scope: 'antenna', task: name }, { words, json: true, ...flags });
    const { stdout, stderr } = await terminal.capture(run);
    return JSON.parse(stdout || stderr);
  };

  it('has one for each command', () => {
    expect(Object.keys(hre.scopes.antenna.tasks)).to.have.members(
      COMMANDS.map(({ name }) => name.replaceAll(' ', ':')),
    );
  });

  it("deploys and chats on Hardhat's network, with its signers", async () => {
    const [first, second] = await hre.ethers.getSigners();
    expect(await task('deploy', [])).to.include({ chainId: 31337 });
    await task('app:create', ['Tasks']);
    await task('topic:create', ['Tasks', 'Secret'], { access: 'private' });
    await task('schema:bind', ['Tasks', 'Secret', '1'], { schemaVersion: '1' });
    await task('send', ['Tasks', 'Secret', 'Psst']);
    expect((await task('read', ['1', '1']))[0]).to.include({ text: 'Psst', sender: first.address, authentic: true });
    expect(await task('whoami', [], { account: '1' })).to.include({ address: second.address });
  });

  it("writes and anchors an event chain with the network's signers", async () => {
    const file = join(terminal.home, 'chain.json');
    expect(await task('events:create', [file])).to.include({ networkId: 31337 });
    await task('events:add', [file, 'First']);
    await task('events:add', [file, 'Second'], { account: '1' });
    expect(await task('events:anchor', [file])).to.include({ anchored: 2 });
    expect(await task('events:verify', [file], { strict: true })).to.include({ valid: true });
  });

  it('fails with one line and the exit code of the CLI', async () => {
    expect(await task('read', ['1'])).to.include({ code: 'USAGE' });
    expect(process.exitCode).to.equal(2);
    process.exitCode = undefined;
  });
});
