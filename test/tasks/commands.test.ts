import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { devAccount } from '../../sdk/core/dev-accounts';
import { useTerminal } from '../support/cli';
import { describeOnEachNode } from '../support/network';

const [ALICE, BOB] = [0, 1].map((index) => devAccount(index).address);

describeOnEachNode('The commands', (net) => {
  const cli = useTerminal(net);
  const says = async (line: string, expected: string | RegExp) =>
    expect(await cli.text(line), line)[expected instanceof RegExp ? 'match' : 'include'](expected);

  it('create and show apps and topics, by id or by name', async () => {
    await says('app list', 'No apps');
    expect(await cli.json('app create Club --description "For members"')).to.include({ appId: 1 });
    await cli.text('app update-url Club https://example.org');
    await cli.text('app topic-creation Club anyone');
    expect(await cli.json('app info Club')).to.include({
      id: 1,
      frontendUrl: 'https://example.org',
      allowPublicTopicCreation: true,
      topicCreationFeeAmount: '0',
    });
    await says('app info 1', 'For members');
    await says('app list', 'Club');

    await says('topic create Club General', 'topic 1');
    await cli.text('topic create 1 Secret "For two" --access PRIVATE');
    await says('topics Club', /General.*public[^]*Secret.*private/);
    await says('topic info Club Secret', 'For two');
  });

  it('manage members, permissions and nicknames', async () => {
    await cli.text(`member add Club ${BOB.toLowerCase()} --role Member`);
    await cli.text(`member roles Club General ${BOB} member,TOPIC_MANAGER`);
    await says(`member info Club ${BOB}`, 'topic_manager');
    await says('members Club', BOB);
    await cli.text(`permission set Club Secret ${BOB} Read_Write`);
    await says(`permission get Club Secret ${BOB}`, 'read_write');
    expect(await cli.json(`access check Club Secret ${BOB}`)).to.include({ canRead: true, canWrite: true });

    await cli.text('nickname set Club "Bob 🦀" --account 1');
    await says(`nickname get Club ${BOB}`, 'Bob 🦀');
    expect(await cli.json('whoami Club --account 1')).to.include({ address: BOB, nickname: 'Bob 🦀', isMember: true });
    await cli.text('nickname set Club Alice');
    await cli.text('nickname clear Club');
    await says('nickname cooldown Club 24h', '1d');
  });

  it('grant, revoke and rotate keys', async () => {
    await says('keys pending Club Secret', BOB);
    await cli.text('keys register --account 1');
    await says(`keys check ${BOB}`, /has (a|registered)/);
    await cli.text(`keys grant Club Secret ${BOB}`);
    expect(Object.values(await cli.json(`keys has Club Secret ${BOB}`))).to.include(true);
    await cli.text('send Club Secret "-5 degrees" --account 1');
    await cli.text(`keys revoke Club Secret ${BOB}`);
    await cli.text('keys rotate Club Secret');
    await cli.text('keys rotate Club Secret --resume');
    await cli.text('send Club Secret After');

    await says('read Club Secret', /Bob 🦀 \(0x7099…79C8\): -5 degrees\n.*: After/);
    await says('read Club Secret --limit 1 --account 1', '[unreadable: you hold no key for it]');
  });

  it("keep other people's control characters from the terminal", async () => {
    await net.client(2).setNickname(1, '\x1b[31mAdmin');
    await net.client(2).sendMessage(1, '\x1b]0;title\x07\x9b2J\nFake line');
    for (const line of ['read 1 1', 'read 1 1 --json']) expect(await cli.text(line)).not.to.match(/[^\P{Cc}\n]/u);
    await says('read 1 1', '\n    Fake line');
    expect((await cli.json('read 1 1'))[0].text).to.equal('\x1b]0;title\x07\x9b2J\nFake line');
  });

  it('define schemas from files as people save them, and send data', async () => {
    const file = join(cli.home, 'reading.json');
    const body = '{\n"fields": {"°C": {"type": "number", "required": true}}\n}';
    writeFileSync(file, Buffer.from(`\ufeff${body.replaceAll('\n', '\r\n')}\r\n`, 'utf16le'));
    await cli.text('topic create Club Weather');
    expect(await cli.json(`schema create Club reading --body @${file}`)).to.include({ schemaId: 2 });
    await cli.text(`schema publish Club 2 --body '{"fields":{}}'`);
    expect(await cli.json('schema version Club 2 1')).to.include({ body: JSON.stringify(JSON.parse(body)) });
    await cli.text('schema bind Club Weather 2 --version 1');
    await says('schema topic Club Weather', '°C');
    await says('schema info Club 2', 'reading');
    await says('schema list Club', 'reading');

    expect((await cli.call(`send Club Weather --data '{"°C":"warm"}'`)).stderr).to.include(
      '"°C" must be of type number',
    );
    await cli.text(`send Club Weather --data '{"°C":21}'`);
    await says('read Club Weather', '{"°C":21}');
    await cli.text('schema unbind Club Weather');
    await cli.text('schema deactivate Club 2');
    expect(await cli.json('schema info Club 2')).to.include({ active: false });
  });

  it('set fees, and answer, collect and refund deposits', async () => {
    const usd = await net.token([net.client(1)]);
    await cli.text('fee topic-creation set Club native 0.001');
    expect((await cli.call('topic create Club Mine --max-fee 0.0001 --account 1')).stderr).to.include('above your cap');
    await cli.text(`fee message set Club General ${usd.target} 0.15`);
    await says('fee message get 1', '0.15 MOCK');
    await cli.text('escrow enable 1 5m');
    await says('escrow status 1', '5m');
    for (const text of 'abcdefg') await says(`send Club General ${text}? --account 1`, 'held in escrow as deposit');

    expect((await cli.json('escrow inbox 1')).deposits.map(({ id, amount }) => [id, amount])[0]).to.deep.equal([
      7,
      '150000',
    ]);
    await says('escrow inbox Club General', 'g?');
    await says('escrow deposits 1', '7');
    await cli.text('escrow respond 1 1 2 3 --payload 0xabcd');
    await cli.text('escrow respond 1 4 --message Yes --release');
    await cli.text('escrow release 1 --ref 9');
    await cli.text('escrow release-batch 2 3');
    await says('escrow wait 4 --account 1', 'Yes');
    await net.passTime(300);
    await cli.text('escrow refund 5 --account 1');
    await cli.text('escrow refund-batch 6 7 --account 1');
    await says('escrow deposit 7', /refunded/i);
    await says(`escrow stats ${ALICE}`, '0.54 MOCK');
    await cli.text('escrow disable 1');
    await says('credit get', '0 ETH');
    expect((await cli.call('credit withdraw')).stderr).to.include('has no credit');
  });

  it('mint and link an agent identity', async () => {
    expect(await cli.json('agent mint https://example.com/agent.json')).to.include({ agentId: 1 });
    await cli.text('agent register Club 1');
    await says(`agent info Club ${ALICE}`, 'is agent 1');
    await says('read Club Weather', '[agent]');
    await cli.text('agent clear Club');
    expect(await cli.json('whoami Club')).to.include({ hasAgentIdentity: false });
  });

  it('hand an app over, and remove a member', async () => {
    await cli.text(`app transfer-ownership Club ${BOB}`);
    await cli.text('app cancel-transfer Club --account 1');
    await cli.text(`app transfer-ownership Club ${BOB}`);
    await says('app pending-owner Club', BOB);
    await cli.text('app accept-ownership Club --account 1');
    await cli.text(`member remove Club ${ALICE} --account 1`);
    expect(await cli.text('members Club')).not.to.include(ALICE);
  });
});
