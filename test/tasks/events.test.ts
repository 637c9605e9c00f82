import {
  chmodSync,
  copyFileSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { devAccount } from '../../sdk/core/dev-accounts';
import { EventChain } from '../../sdk/events';
import { useTerminal } from '../support/cli';
import { useNetwork } from '../support/network';

const BOB = devAccount(1);

describe('The events and mail commands', () => {
  const network = useNetwork({ auth: {} });
  const cli = useTerminal(network);
  const path = (name: string) => join(cli.home, name);
  const load = (name: string) => EventChain.from(JSON.parse(readFileSync(path(name), 'utf8')));
  const failure = async (line: string) =>
    JSON.parse((await cli.call(`--json ${line}`)).stderr.trim().split('\n').at(-1));

  async function started(name: string) {
    await cli.text(`events create ${path(name)}`);
    await cli.text(`events add ${path(name)} First`);
    return path(name);
  }

  it('write, show, merge, anchor and verify a chain, and catch a fork', async () => {
    const [ours, theirs, fork] = [await started('ours.json'), path('theirs.json'), path('fork.json')];
    for (const copy of [theirs, fork]) copyFileSync(ours, copy);
    writeFileSync(path('terms.txt'), 'Terms');
    await cli.text(`events add ${theirs} --data '{"ok":true}' --attach ${path('terms.txt')} --account 1`);
    await cli.text(`events add ${fork} "No \u001b[2Jdeal"`);

    expect(await cli.json(`events merge ${ours} ${theirs}`)).to.include({ added: 1, networkId: 1337 });
    expect(await cli.text(`events show ${ours}`)).to.match(/First[^]*\{"ok":true\}.*terms\.txt/);
    expect(await cli.text(`events show ${fork}`)).not.to.include('\u001b');
    expect(await failure(`events merge ${ours} ${fork}`)).to.include({ code: 'MERGE_CONFLICT' });
    expect(await failure(`events verify ${ours} --strict`)).to.include({ code: 'NOT_ANCHORED' });

    expect(await cli.json(`events anchor ${ours} --account 1`)).to.include({ anchored: 1, leftToOthers: 1 });
    expect(await cli.text(`events anchor ${ours}`)).to.include('Anchored 1');
    expect(await cli.text(`events anchor ${ours}`)).to.include('Nothing to anchor');
    expect(await cli.text(`events verify ${ours} --strict`)).to.match(/Valid[^]*2 +anchored/);
    for (const verb of ['verify', 'anchor']) {
      expect(await failure(`events ${verb} ${fork} --trust ${BOB.address}`)).to.include({ code: 'FORKED' });
    }
  });

  it('check a partial chain against a known one or its anchors', async () => {
    const [whole, partial] = [await started('whole.json'), path('partial.json')];
    writeFileSync(partial, JSON.stringify(load('whole.json').startingAfter(load('whole.json').latestHash())));
    await cli.text(`events add ${partial} Second --account 1`);

    expect(await failure(`events verify ${partial}`)).to.include({ code: 'UNTRUSTED_HEADER' });
    await cli.text(`events verify ${partial} --known ${whole} --offline`);
    await cli.text(`events anchor ${whole}`);
    await cli.text(`events verify ${partial}`);
  });

  it('read a file as people save it, and keep its link, permissions and other fields', async () => {
    const file = await started('saved.json');
    const text = JSON.stringify({ note: 'Mine', ...load('saved.json').toJSON() }, null, 2).replaceAll('\n', '\r\n');
    symlinkSync(file, path('link.json'));
    chmodSync(file, 0o600);
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    for (const bytes of [Buffer.from(`\ufeff${text}`), utf16, Buffer.from(utf16).swap16()]) {
      writeFileSync(file, bytes);
      expect(await cli.json(`events add ${path('link.json')} Second`)).to.include({ eventCount: 2 });
    }
    expect(readFileSync(file, 'utf8')).to.include('"note": "Mine"');
    expect([lstatSync(path('link.json')).isSymbolicLink(), statSync(file).mode & 0o777]).to.deep.equal([true, 0o600]);
  });

  it('change nothing when they fail', async () => {
    const file = await started('damaged.json');
    const damaged = readFileSync(file, 'utf8').replace('Rmlyc3Q=', 'Rm9yZ2Vk');
    writeFileSync(file, damaged);
    await cli.text(`events create ${path('empty.json')}`);

    expect((await failure(`events add ${file} More`)).error).to.match(/damaged\.json.*Event 1 does not match its hash/);
    expect(await failure(`events create ${file}`)).to.include({ code: 'FILE_EXISTS' });
    expect(await failure(`events add ${path('missing.json')} Text`)).to.include({ code: 'FILE_NOT_FOUND' });
    expect((await failure(`events add ${path('empty.json')} Mine --account 1`)).error).to.include('did not create');
    expect(readFileSync(file, 'utf8')).to.equal(damaged);
    expect(readdirSync(cli.home).filter((name) => /\.(lock|tmp)$/.test(name))).to.deep.equal([]);
  });

  it('lose no event when they run at once, or after one was killed', async () => {
    const file = await started('busy.json');
    const ended = cli.start('--version');
    await ended.exited;
    writeFileSync(`${file}.lock`, String(ended.child.pid));
    await cli.ok(`events add ${file} After`);
    await Promise.all(['A', 'B', 'C'].map((text) => cli.ok(`events add ${file} ${text}`)));

    await load('busy.json').validate();
    expect(load('busy.json').events.map(({ parsedData }) => parsedData)).to.have.members([
      'First',
      'After',
      'A',
      'B',
      'C',
    ]);
  });

  it('write a chain while no node answers', async () => {
    const [file, stopped] = [path('offline.json'), '--rpc http://127.0.0.1:1'];
    expect((await failure(`events create ${file} ${stopped}`)).error).to.include('--network-id');
    await cli.text(`events create ${file} --network-id 8453 ${stopped}`);
    await cli.text(`events add ${file} Offline ${stopped}`);
    expect((await failure(`events verify ${file} ${stopped}`)).error).to.include('--offline');
    expect(await cli.json(`events verify ${file} --offline ${stopped}`)).to.include({ valid: true, anchors: null });
  });

  it('send mail that only its recipient reads, and say why one cannot be read', async () => {
    expect(await failure(`mail send ${BOB.address} Early`)).to.include({ code: 'PUBLIC_KEY_NOT_REGISTERED' });
    await cli.text('keys register --account 1');
    const { hash } = await cli.json(`mail send ${BOB.address} "At noon" --title Lunch`);
    await cli.text(`mail send ${BOB.address} Lost --public-key ${devAccount(2).signingKey.publicKey}`);
    await cli.text(`mail send ${BOB.address} Postcard --plain`);

    const { messages } = await cli.json('mail inbox --account 1');
    expect(messages[0]).to.include({
      hash,
      from: devAccount(0).address,
      title: 'Lunch',
      text: 'At noon',
      encrypted: true,
    });
    expect(await cli.text('mail inbox --account 1 --offset 1')).to.match(/does not open[^]*not encrypted[^]*Postcard/);
    expect(await cli.text('mail inbox --account 1 --limit 1')).to.include('--offset 1');
    expect(await cli.text('mail inbox')).to.include('No messages');
    expect((await cli.call(`mail delete ${hash.slice(0, 9)} --account 1`)).stderr).to.include('whole hash, in base58');
    await cli.text(`mail delete ${hash} --account 1`);
    expect(await cli.json('mail inbox --account 1')).to.include({ total: 2 });
  });
});
