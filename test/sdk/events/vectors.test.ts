import { expect } from 'chai';
import * as eqty from 'eqty-core';
import { getBytes } from 'ethers';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { Binary, Event, EventChain, Message } from '../../../sdk/events';
import { portableRecover, recoverSigner } from '../../../sdk/events/recover';
import vectors from '../../fixtures/event-vectors.json';
import { refusal } from '../../support/assertions';
import { alice, append, bob, chainBy, copyOf, jsonOf, NETWORK, withEthers } from './support';

const inHex = (map) => map.map(({ key, value, signer }) => ({ key: key.hex, value: value.hex, signer }));

describe("eqty-core's formats", () => {
  it('give the same ids, derived ids and first states', () => {
    for (const {
      creator,
      networkId,
      nonceUtf8,
      nonceHex,
      id,
      initialHash,
      initialState,
      derived,
    } of vectors.chainIds) {
      const chain = EventChain.create(creator, networkId, nonceUtf8 ?? getBytes(nonceHex));
      expect([chain.id, chain.initialHash().hex, chain.initialState().hex]).to.deep.equal([
        id,
        initialHash,
        initialState,
      ]);
      expect(chain.createDerivedId(derived.nonceUtf8)).to.equal(derived.id);
      expect([chain.isDerivedId(derived.id), chain.isDerivedId(id)]).to.deep.equal([true, false]);
      expect(EventChain.create(creator, networkId).isDerivedId(derived.id)).to.equal(false);
      expect([chain.isCreatedBy(creator, networkId), chain.isCreatedBy(creator, 5)]).to.deep.equal([true, false]);
    }
  });

  for (const vector of vectors.chains) {
    it(`give the same bytes, signatures, states and JSON for the chain "${vector.name}"`, async () => {
      const chain = EventChain.create(vector.creator, vector.networkId, vector.nonceUtf8);
      for (const [index, { input, mediaType, timestamp, signerKeyIndex, ...expected }] of vector.events.entries()) {
        const { signerAddress, attachments } = vector.json.events[index];
        const event = new Event(input.json ?? input.text ?? getBytes(input.bytes), mediaType);
        for (const file of attachments) event.addAttachment(file.name, Binary.fromBase64(file.data), file.mediaType);
        await Object.assign(event, { timestamp, signerAddress }).addTo(chain).signWith(devAccount(signerKeyIndex));

        const ours = [event.hashedBytes(), event.hash, event.digest, event.signature, chain.state()];
        const { binary, hash, digest, signature, stateAfter } = expected;
        expect(ours.map(({ hex }) => hex)).to.deep.equal([binary, hash, digest, signature, stateAfter]);
        expect(recoverSigner(event.digest, event.signature, portableRecover)).to.equal(signerAddress.toLowerCase());
      }
      const { id, events } = jsonOf(chain);
      expect({ id, events: events.map(({ attachmentsSignature, ...rest }) => rest) }).to.deep.equal(vector.json);
      expect(inHex(chain.anchorMap())).to.deep.equal(vector.anchorMap);
      await EventChain.from(vector.json).validate();

      if (!vector.partialAfterEvent1) return;
      const { json, state, anchorMap } = vector.partialAfterEvent1;
      expect(jsonOf(chain.startingAfter(chain.events[1]))).to.deep.equal(json);
      expect(jsonOf(chain.startingWith(chain.events[2]))).to.deep.equal(json);
      expect(EventChain.from(json).state().hex).to.equal(state);
      expect(inHex(EventChain.from(json).anchorMap())).to.deep.equal(anchorMap);
    });
  }

  it('give the same messages', async () => {
    const { now } = Date;
    for (const { json, senderKeyIndex, binaryUnsigned, hash, digest } of vectors.messages) {
      const message = new Message(Binary.fromBase64(json.data), json.mediaType, json.meta).to(json.recipient);
      Date.now = () => json.timestamp;
      await message.signWith(devAccount(senderKeyIndex)).finally(() => (Date.now = now));

      expect(jsonOf(message)).to.deep.equal(json);
      expect([message.hashedBytes().hex, message.hash.hex, message.digest.hex]).to.deep.equal([
        binaryUnsigned,
        hash,
        digest,
      ]);
      await Message.fromJSON(json).validate();
    }
  });

  it('let it and us add to one chain in turn, through JSON', async () => {
    const ours = await chainBy(alice);
    await new Event('Ours').addAttachment('a.txt', 'A').addTo(ours).signWith(alice);

    const theirs = eqty.EventChain.from(jsonOf(ours));
    for (const event of theirs.events) event.networkId = NETWORK;
    await new eqty.Event({ by: 'them' }).addTo(theirs).signWith(bob);
    await theirs.validate(withEthers);

    const back = copyOf(theirs);
    await append(back, alice);
    expect(back.stateAt(3).hex).to.equal(theirs.state.hex);
    // It does not write our field back.
    expect((await back.validate()).warnings.map(({ code }) => code)).to.deep.equal(['UNSIGNED_ATTACHMENTS']);
    expect((await ours.add(back).validate()).warnings).to.deep.equal([]);
  });

  it("let it and us check each other's messages", async () => {
    const ours = eqty.Message.from(jsonOf(await new Message({ a: 1 }).to(bob.address).signWith(alice)));
    expect([ours.verifyHash(), await ours.verifySignature(withEthers)]).to.deep.equal([true, true]);

    const theirs = await new eqty.Message('Hi').to(alice.address).signWith(bob);
    await Message.from(jsonOf(theirs)).validate();
    expect((await refusal(() => Message.from(theirs.toBinary()), 'DAMAGED')).message).to.include('use its JSON');
  });
});

describe('Binary', () => {
  it('reads and writes each encoding', async () => {
    const bytes = Binary.concat([0, 255], Binary.from('ż'), Binary.fromInt16(-2), Binary.fromInt32(2 ** 32 + 1));
    const theirs = new eqty.Binary([...bytes]);

    expect(bytes.hex).to.equal('0x00ffc5bcfffe00000001');
    expect([bytes.base58, bytes.base64, bytes.hash().hex]).to.deep.equal([
      theirs.base58,
      theirs.base64,
      theirs.hash().hex,
    ]);
    for (const text of [`z${bytes.base58}`, `M${bytes.base64}`, `m${bytes.base64.slice(0, -2)}`, `f${bytes.hexRaw}`]) {
      expect(Binary.fromMultibase(text).equals(bytes)).to.equal(true);
    }
    expect([String(bytes.slice(2, 4)), (bytes.subarray(2, 4) as Binary).base64]).to.deep.equal(['ż', 'xbw=']);
    for (const text of ['z0', 'm!', 'f1', 'q']) await refusal(() => Binary.fromMultibase(text), 'INVALID_INPUT');
  });
});
