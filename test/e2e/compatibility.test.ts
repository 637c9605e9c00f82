import { expect } from 'chai';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import surfaceV1 from '../fixtures/v1/surface.json';
import { texts } from '../support/assertions';
import { Terminal } from '../support/cli';
import { TestNetwork } from '../support/network';
import { surface } from '../support/surface';

// Users have files like these, and programs like these. Never write the fixtures again: add a folder for a new format.
const V1 = 'test/fixtures/v1';

describe('What the first release stored', () => {
  const [cli, net] = [new Terminal(), new TestNetwork()];
  before(async () => {
    cli.open({ ANTENNA_PASSPHRASE: 'fixture' });
    cpSync(join(V1, 'home'), cli.home, { recursive: true });
    for (const chain of ['appchain', 'settlement']) {
      const file = join(cli.home, 'dev', chain, 'chain.mdb');
      writeFileSync(file, gunzipSync(readFileSync(`${file}.gz`)));
    }
    await net.start({ dataDir: join(cli.home, 'dev') });
    cli.env.ANTENNA_RPC_URL = net.url;
  });
  after(() => net.stop().finally(() => cli.close()));

  it("opens the node's data, with every message, and goes on from a cursor", async () => {
    const [client, cursor] = [net.client(1), readFileSync(join(V1, 'cursor.txt'), 'utf8')];
    const secret = await client.readMessages(2);
    expect(secret.map(({ text, authentic }) => [text, authentic])).to.deep.equal([
      ['First key', true],
      ['Second key', true],
    ]);
    expect((await client.getEscrowInbox(1))[0]).to.include({ messageText: 'Paid', formattedAmount: '0.01 ETH' });
    await client.sendMessage(1, 'Today');
    expect(texts(await client.readMessages(1, { after: cursor }))).to.deep.equal(['Paid', 'Today']);
  });

  it("opens the CLI's settings, keystore and deployment records", async () => {
    expect(await cli.text('chain list')).to.include('mine');
    expect(await cli.text('read Fixture Secret')).to.include('Second key');
    expect(await cli.text(`read Fixture General --deployment ${V1}/deployment.json`)).to.include('Hello');
  });

  it('verifies an event chain against its anchors', async () => {
    expect((await cli.text(`events verify ${V1}/events.json`)).match(/\banchored\b/g)).to.have.length.of.at.least(2);
  });

  it('checks a proof', async () => {
    const proven = await cli.json(
      `appchain check-proof ${V1}/proof.json --deployment ${V1}/deployment.json --rpc ${net.dev.settlementUrl}`,
    );
    expect(proven.messages[0]).to.include({ sender: net.signer(1).address });
  });
});

describe('What the first release offered', () => {
  for (const [part, released] of Object.entries(surfaceV1)) {
    it(`is still there: ${part}`, () => expect(surface()[part]).to.include.members(released));
  }
});
