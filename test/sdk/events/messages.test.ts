import { expect } from 'chai';
import { Binary, Message } from '../../../sdk/events';
import { refusal } from '../../support/assertions';
import { alice, bob, jsonOf, mallory, withEthers } from './support';

// A number in a title is that of eqty-core's defect, as docs/event-chains.md lists them.
describe('A direct message', () => {
  const secret = () => new Message({ pin: 4711 }, undefined, { title: 'The safe' }).to(bob.address);
  const sealed = () => secret().encryptFor(bob.signingKey.compressedPublicKey).signWith(alice);

  it("is encrypted with its meta, and opens with the recipient's key alone (11)", async () => {
    const message = Message.from(jsonOf(await sealed()));
    await message.validate();
    expect(String(message.toBinary())).not.to.match(/4711|safe|json/);

    const { parsedData, meta, mediaType } = await message.decryptWith(bob.privateKey);
    expect([parsedData, meta.title, mediaType]).to.deep.equal([{ pin: 4711 }, 'The safe', 'application/json']);
    await refusal(message.decryptWith(mallory.privateKey), 'MESSAGE_UNREADABLE');
    for (const data of [message.data.slice(0, 20), message.data.slice().fill(0, 50, 60)]) {
      await refusal(
        Object.assign(Message.from(jsonOf(message)), { data }).decryptWith(bob.privateKey),
        'MESSAGE_UNREADABLE',
      );
    }
  });

  it('does not open once somebody else has signed its ciphertext as their own', async () => {
    const { data, mediaType, meta } = await sealed();
    const stolen = await new Message(data, mediaType, meta).to(bob.address).signWith(mallory);
    await stolen.validate();
    await refusal(stolen.decryptWith(bob.privateKey), 'MESSAGE_UNREADABLE');
  });

  it('is never written out in plain text once it is meant to be encrypted', async () => {
    await refusal(() => JSON.stringify(secret().encryptFor(bob.signingKey.publicKey)), 'INVALID_INPUT');
    await refusal(() => secret().encryptFor(undefined), 'INVALID_INPUT');
    await refusal(secret().encryptFor('0x1234').signWith(alice), 'INVALID_PUBLIC_KEY');
  });

  it('comes back whole from its binary form (12)', async () => {
    const message = await new Message('Hi', 'text/plain', { zebra: 1, apple: [2] }).to(bob.address).signWith(alice);
    const back = Message.from(message.toBinary());
    await back.validate(withEthers);
    expect(JSON.stringify(back)).to.equal(JSON.stringify(message));
    await refusal(() => Message.fromBinary(message.toBinary().slice(0, -1)), 'DAMAGED');
  });

  it('has a digest that differs where its hash collides, and a signature that fits only one (13)', async () => {
    const message = await new Message('X', 'text/plain').to(bob.address).signWith(alice);
    const twin = Message.from({ ...jsonOf(message), mediaType: 'text/plai', data: Binary.from('nX').base64 });

    expect([twin.verifyHash(), twin.digest.equals(message.digest)]).to.deep.equal([true, false]);
    await refusal(twin.validate(), 'INVALID_MESSAGE');
  });

  it('may have its hash read before signing, and says so if its meta was reordered (14)', async () => {
    const message = new Message('Hi', undefined, { b: 1, a: 2 }).to(bob.address);
    const early = message.hash;
    await (await message.signWith(alice)).validate();
    expect(early.equals(message.hash)).to.equal(false);

    const { b, ...rest } = message.meta;
    const reordered = Message.from({ ...jsonOf(message), meta: { ...rest, b } });
    expect((await refusal(reordered.validate(), 'INVALID_MESSAGE')).message).to.include('order of its meta');
  });

  it('needs a recipient to be signed, and cannot change afterwards', async () => {
    await refusal(new Message('Hi').signWith(alice), 'INVALID_INPUT');
    await refusal(secret().validate(), 'INVALID_MESSAGE');
    const message = await secret().signWith(alice);
    await refusal(() => message.to(mallory.address), 'INVALID_INPUT');
    await refusal(
      Message.from({ ...jsonOf(message), recipient: mallory.address, hash: null }).validate(),
      'INVALID_MESSAGE',
    );
  });
});
