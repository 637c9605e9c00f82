import { expect } from 'chai';
import { Wallet } from 'ethers';
import { startAnvil } from '../../scripts/support/anvil';
import { devAccount } from '../../sdk/core/dev-accounts';
import { bindPositionals, flagsOf } from '../../tasks/arguments';
import { COMMANDS } from '../../tasks/commands';
import { useTerminal, wordsOf } from '../support/cli';
import { useNetwork } from '../support/network';

const KEY = devAccount(1).privateKey;

describe('Mistakes on the command line', () => {
  const net = useNetwork();
  const cli = useTerminal(net);
  before(async () => {
    await net.client(0).createApplication('First');
    await net.client(0).createApplication('Second');
    await net.client(0).createTopic(1, 'General');
  });

  async function fails(line: string, exitCode: number, expected: RegExp) {
    const { code, stdout, stderr } = await cli.call(line);
    expect(stderr)
      .to.match(/^Error: [^\n]+[.?]\n$/)
      .and.match(expected)
      .and.not.include(KEY.slice(10, 30));
    expect([code, stdout]).to.deep.equal([exitCode, '']);
  }

  const MISTAKES: [string, string, number, RegExp][] = [
    ['an unknown command', 'sned 1 1 Hi', 2, /Did you mean send\?/],
    ['the end of a flag', 'node --port 0', 2, /Did you mean --rpc-port\?/],
    ['an unknown flag', 'read 1 1 --limt 5', 2, /Did you mean --limit\?/],
    ['a missing argument', 'read 1', 2, /<topic> is missing/],
    ['a surplus argument', 'send 1 1 Hello there', 2, /"there" is one too many/],
    ['an unknown app', 'topics 9', 1, /does not exist|no app 9/],
    ['an unknown topic', 'read 1 Generl', 1, /no topic named "Generl"/],
    ['a topic of another app', 'send 2 1 Hi', 1, /Topic 1 is in app 1 \("First"\)/],
    ['a wrong checksum', `member add 1 ${devAccount(1).address.replace('C5', 'c5')}`, 2, /checksum/],
    ['an unknown role', `member add 1 ${devAccount(1).address} --role admn`, 2, /Did you mean admin\?/],
    ['a cut-off key', `whoami --key ${KEY.slice(0, -1)}`, 2, /63 hex digits/],
    ['a key in the wrong place', `member add 1 ${KEY}`, 2, /<hidden>/],
    ['an empty wallet', `send 1 1 Hi --key ${Wallet.createRandom().privateKey}`, 1, /cannot pay/],
    ['an oversized message', `send 1 1 ${'x'.repeat(50_000)}`, 1, /the limit is 49000/],
    ['broken JSON', "send 1 1 --data '{a:1}'", 2, /not valid JSON/],
    ['a trailing comma', `send 1 1 --data '{"a":1,}'`, 2, /Remove the comma/],
    [
      'a number that JSON rounds',
      `send 1 1 --data '{"id":"1000000000000000003","wei":1000000000000000001}'`,
      2,
      /"1000000000000000001", which would lose digits/,
    ],
    ['a missing file', 'send 1 1 --data @missing.json', 1, /does not exist/],
    ['too many decimals', 'fee message set 1 native 0.0000000000000000001', 2, /19 decimals/],
    ['a refusal by the contract', 'escrow enable 1 60 --account 1', 1, /owner/],
  ];
  for (const [mistake, line, code, expected] of MISTAKES) it(`explains ${mistake}`, () => fails(line, code, expected));

  it('explains a chain with no contracts, deploys there, and explains it gone', async () => {
    const anvil = await startAnvil();
    try {
      await fails(`topics 1 --rpc ${anvil.url}`, 1, /antenna deploy/);
      const deployment = await cli.json(`deploy --rpc ${anvil.url}`);
      expect(await cli.json(`deploy --rpc ${anvil.url}`)).to.deep.equal(deployment);
      expect(await cli.json(`app create Fresh --rpc ${anvil.url}`)).to.include({ appId: 1 });
    } finally {
      await anvil.stop();
    }
    await fails(`topics 1 --rpc ${anvil.url}/v2/${KEY}`, 1, /cannot be reached.*antenna dev/);
  });

  it('reports a failure as JSON when asked', async () => {
    expect(JSON.parse((await cli.call('read 1 9 --json')).stderr)).to.include({ code: 'TOPIC_NOT_FOUND' });
  });

  it('shows an example that fits in the help of each command', async () => {
    for (const command of COMMANDS) {
      expect(await cli.text(`${command.name} --help`)).to.include(`antenna ${command.name} ${command.example}`.trim());
      const takesValue = [
        '--chain',
        '--rpc',
        ...flagsOf(command).flatMap(({ kind, spelling }) => (kind === 'value' ? spelling : [])),
      ];
      const words = wordsOf(command.example).filter(
        (word, at, all) => !word.startsWith('--') && !takesValue.includes(all[at - 1]),
      );
      expect(() => bindPositionals(command, words, {}), command.name).not.to.throw();
    }
  });
});
