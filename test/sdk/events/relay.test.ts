import { expect } from 'chai';
import * as eqty from 'eqty-core';
import { BrowserProvider } from 'ethers';
import { deployed } from '../../../scripts/support/mined';
import { signIn } from '../../../sdk';
import { Binary, Message, Relay } from '../../../sdk/events';
import { loadConfig, memoryStorage } from '../../../sdk/node';
import { MockWallet__factory } from '../../../sdk/typechain';
import { refusal, until } from '../../support/assertions';
import { alice as funded, post, useNodes } from '../node/support';
import { alice, bob, jsonOf, mallory } from './support';

const note = (text: string, from = alice, to = bob) => new Message(text).to(to.address).signWith(from);
const textsIn = (messages) => messages.map(({ parsedData }) => parsedData);

describe('The relay', () => {
  const { start, folder, defer } = useNodes();

  for (const [kind, auth] of Object.entries({ open: undefined, private: { adminTokens: ['admin'] } })) {
    it(`lets anyone leave a message, and only its recipient list, fetch and delete it, on a node that is ${kind}`, async () => {
      const { url } = await start({ relay: {}, auth });
      const own = new Relay(`${url}/rpc`, { signer: bob });
      const { hash } = await new Relay(url).send(await note('Hello'));

      for (const options of [{}, { signer: alice }, { token: 'admin' }]) {
        const other = new Relay(url, options);
        await refusal(other.getMessages(bob.address), 'UNAUTHORIZED');
        await refusal(other.getMessage(hash, bob.address), 'UNAUTHORIZED');
        await refusal(other.deleteMessage(hash, bob.address), 'UNAUTHORIZED');
      }
      await refusal(new Relay(url, { signer: alice }).getMessage(hash), 'MESSAGE_NOT_FOUND');
      const { token } = await signIn({ rpcUrl: url, signer: bob });
      expect(textsIn(await new Relay(url, { token }).getMessages())).to.deep.equal(['Hello']);
      await (await own.getMessage(hash.hex)).validate();
      await own.deleteMessage(hash);
      await refusal(own.getMessage(hash.base58), 'MESSAGE_NOT_FOUND');
    });
  }

  it('keeps messages over a restart, in order and in pages', async () => {
    const options = { relay: {}, dataDir: folder() };
    const first = await start(options);
    for (const text of ['1', '2', '3']) await new Relay(first.url).send(await note(text));
    await first.stop();

    const relay = new Relay((await start(options)).url, { signer: bob });
    const pages = [await relay.list({ limit: 2 }), await relay.list({ limit: 2, offset: 2 })];
    expect(pages.map(({ messages, ...rest }) => [textsIn(messages), rest])).to.deep.equal([
      [['1', '2'], { total: 3, hasMore: true }],
      [['3'], { total: 3, hasMore: false }],
    ]);
  });

  it('refuses what is forged, unsigned or not a message, and keeps one copy of what is sent twice', async () => {
    const { url } = await start({ relay: {} });
    const [relay, message] = [new Relay(url, { signer: bob }), await note('X')];
    const changed = (fields) => Message.from({ ...jsonOf(message), hash: null, ...fields });

    await refusal(relay.send(changed({ sender: mallory.address })), 'INVALID_MESSAGE');
    await refusal(relay.send(new Message('Draft').to(bob.address)), 'INVALID_MESSAGE');
    for (const body of ['', '[]', '{"message":{"version":3}}'])
      expect((await post(`${url}/messages`, body)).status).to.equal(400);
    await Promise.all(
      [message, message, changed({ sender: alice.address.toLowerCase() })].map((each) => relay.send(each)),
    );
    expect(await relay.getMessages()).to.have.length(1);
    await refusal(new Relay((await start()).url).send(message), 'NO_RELAY');
  });

  it("refuses a second message with the first one's hash", async () => {
    const relay = new Relay((await start({ relay: {} })).url);
    const message = await relay.send(await note('X'));
    const twin = Message.from({ ...jsonOf(message), mediaType: 'text/plai', data: Binary.from('nX').base64 });
    const { domain, types, value } = twin.getSignData();
    twin.signature = Binary.fromHex(await alice.signTypedData(domain, types, value));
    await refusal(relay.send(twin), 'MESSAGE_CONFLICT');
  });

  it("takes messages from eqty-core's client, and from a contract wallet", async () => {
    const node = await start({ relay: {} });
    await new eqty.Relay(node.url).send(await new eqty.Message('Theirs').to(bob.address).signWith(alice));
    const provider = new BrowserProvider(node, undefined, { pollingInterval: 10 });
    defer(() => provider.destroy());
    const contract = await deployed(new MockWallet__factory(funded.connect(provider)).deploy());
    const signer = { getAddress: () => contract.getAddress(), signTypedData: funded.signTypedData.bind(funded) };

    const relay = new Relay(node.url, { signer: bob });
    await relay.send(await note('A contract', signer as never));
    expect(textsIn(await relay.getMessages())).to.deep.equal(['Theirs', 'A contract']);
  });

  it('holds each message, sender, mailbox and itself to a limit', async () => {
    const flags = { relay: '{ message_bytes: 900000, sender_messages: 1, mailbox_messages: 2, total_mib: 1 }' };
    const relay = new Relay((await start({ relay: (await loadConfig({ flags })).relay })).url, { signer: bob });
    const why = async (message) => (await refusal(relay.send(await message), 'MAILBOX_FULL')).message;

    await refusal(relay.send(await note('x'.repeat(700_000))), 'TOO_LARGE');
    const large = await relay.send(await note('x'.repeat(600_000)));
    expect(await why(note('Again'))).to.include('One sender');
    await relay.send(await note('Another', mallory));
    expect(await why(note('A third', bob))).to.include('mailbox is full');
    expect(await why(note('x'.repeat(600_000), bob, alice))).to.include('relay is full');
    await relay.deleteMessage(large.hash);
    await relay.send(await note('x'.repeat(600_000), bob, alice));
  });

  it('deletes what has grown too old, also from a mailbox that nobody opens', async () => {
    const storage = memoryStorage();
    const relay = new Relay((await start({ relay: { maxAgeSeconds: 1 }, storage })).url, { signer: bob });
    const keys = () => storage.keys({ start: Uint8Array.of(0), end: Uint8Array.of(255), limit: 1000 });
    const stored = () => keys().filter((key) => /relay.*0x/.test(Buffer.from(key).toString())).length;

    const [{ now }, arrival] = [Date, Date.now()];
    Date.now = () => arrival;
    defer(() => (Date.now = now));
    await relay.send(await note('Soon gone'));
    expect(stored()).to.equal(2);
    Date.now = now;
    await until(() => stored() === 0);
    expect(await relay.getMessages()).to.deep.equal([]);
  });
});
