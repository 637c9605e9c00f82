import { expect } from 'chai';
import fc from 'fast-check';
import { AntennaError, Binary, Event, EventChain, MergeConflict } from '../../../sdk/events';
import { refusal } from '../../support/assertions';
import { alice, append, bob, chainBy, copyOf, jsonOf, mallory, NETWORK, withEthers } from './support';

const problem = async (attempt, code = 'INVALID_CHAIN') => (await refusal(attempt, code)).reason;
const warningsOf = async (chain) => (await chain.validate()).warnings.map(({ event, code }) => `${event} ${code}`);

// A number in a title is that of eqty-core's defect, as docs/event-chains.md lists them.
describe('An event chain', () => {
  let chain: EventChain;

  beforeEach(async () => {
    chain = await chainBy(alice, bob, alice);
  });

  describe('when validated', () => {
    it('holds after JSON, and not with an event that was signed for another network (1)', async () => {
      expect(await warningsOf(copyOf(chain))).to.deep.equal([]);
      await append(chain, bob, 'Elsewhere', { networkId: 0 });
      expect(await problem(chain.validate())).to.include('Event 4 is not for network 1337');
      expect(await problem(copyOf(chain).validate())).to.include('Event 4 has a signature');
    });

    it('has signed attachments, and reports unsigned ones (2)', async () => {
      for (const text of ['A', 'B']) await new Event('Files').addAttachment('a.txt', text).addTo(chain).signWith(bob);
      expect(await warningsOf(copyOf(chain))).to.deep.equal([]);

      for (const edit of [
        (event) => (event.attachments[0].data = 'Qg=='),
        (event) => (event.attachments[0].name = 'b.txt'),
        (event) => (event.attachments = []),
        (event, next) =>
          Object.assign(event, { attachments: next.attachments, attachmentsSignature: next.attachmentsSignature }),
      ]) {
        const forged = copyOf(chain, ({ events }) => edit(events[3], events[4]));
        expect(await problem(forged.validate())).to.include('Event 4 has attachments that its signer did not sign');
      }
      const bare = copyOf(chain, ({ events }) => delete events[3].attachmentsSignature);
      expect(await warningsOf(bare)).to.deep.equal(['4 UNSIGNED_ATTACHMENTS']);
      expect(await problem(bare.validate({ strict: true }))).to.include('unsigned attachments');
      await bare.events[3].signWith(bob);
      expect(await warningsOf(bare)).to.deep.equal([]);
    });

    it('compares hashes byte for byte (3)', async () => {
      for (let at = 0; at < 32; at++) {
        const hash = chain.latestHash();
        hash[at] ^= 1;
        const forged = copyOf(chain, ({ events }) => (events[2].hash = hash.hex));
        expect(await problem(forged.validate())).to.equal('Event 3 does not match its hash.');
      }
    });

    it('reports a signer that was respelled (4)', async () => {
      const respelled = copyOf(chain, ({ events: [, , last] }) => {
        last.signerAddress = last.signerAddress.toLowerCase();
        delete last.hash;
      });
      expect(await warningsOf(respelled)).to.deep.equal(['3 SIGNER_NOT_CHECKSUMMED']);
      await refusal(() => chain.add(respelled), 'MERGE_CONFLICT');
    });

    it('checks signatures with no callback, and gives a callback the last word (5)', async () => {
      for (const signature of ['0x00', '0x', `0x${'00'.repeat(65)}`, chain.events[0].signature.hex]) {
        const forged = copyOf(chain, ({ events }) => (events[1].signature = signature));
        for (const verify of [undefined, withEthers])
          expect(await problem(forged.validate(verify))).to.include('Event 2');
      }
      await chain.validate(withEthers);
      await refusal(
        chain.validate(async () => false),
        'INVALID_CHAIN',
      );
      await refusal(chain.withVerification(() => mallory.address as never).validate(), 'INVALID_CHAIN');
    });

    it('reports times that run backwards or far ahead, and tells twins with one hash apart (7)', async () => {
      const [twin, timestamp] = [copyOf(chain), 5000];
      await append(chain, bob, 'Twin', { timestamp });
      await append(twin, bob, 'Twin', { timestamp: timestamp + 1000 * 2 ** 32 });

      expect(twin.state().hex).to.equal(chain.state().hex);
      expect([await warningsOf(chain), await warningsOf(twin)]).to.deep.equal([
        ['4 TIME_RUNS_BACKWARDS'],
        ['4 TIME_IN_FUTURE'],
      ]);
      await refusal(() => chain.add(twin), 'MERGE_CONFLICT');
    });

    it('trusts a header only against a copy that has it (8)', async () => {
      const partial = chain.startingAfter(chain.events[0]);
      await partial.validate();
      await copyOf(partial).validate({ known: chain });
      await refusal(copyOf(partial).validate(), 'UNTRUSTED_HEADER');

      const state = Binary.from('invented').hash().hex;
      for (const hash of [state, chain.latestHash().hex]) {
        const invented = EventChain.from({ id: chain.id, events: [{ hash, state }] });
        await append(invented, mallory);
        await refusal(invented.validate({ known: chain }), 'UNTRUSTED_HEADER');
        await refusal(() => chain.add(invented), 'MERGE_GAP');
      }
      const forged = copyOf(chain, ({ events }) => (events[0].signature = '0x00'));
      await refusal(forged.startingAfter(forged.events[0]).validate(), 'INVALID_CHAIN');
    });

    it("refuses a gap, a change in memory, a stranger's first event, a draft and an empty chain", async () => {
      expect(await problem(copyOf(chain, ({ events }) => events.splice(1, 1)).validate())).to.include(
        'Event 2 does not follow',
      );
      const squatted = new EventChain(chain.id);
      expect(await problem(squatted.validate())).to.include('no events');
      await append(squatted, mallory);
      expect(await problem(squatted.validate())).to.include("not the chain's creator");

      new Event('Draft').addTo(chain);
      expect(await problem(copyOf(chain).validate())).to.equal('Event 4 is not signed.');
      for (const attempt of [() => chain.state(), () => chain.add(new Event('Next'))])
        await refusal(attempt, 'EVENT_UNSIGNED');
      chain.events[1].data[0] ^= 1;
      expect(await problem(chain.validate())).to.equal('Event 2 does not match its hash.');
    });
  });

  describe('when merged', () => {
    it('takes what any overlapping copy has, whole or partial (9)', async () => {
      const from = (start: number, end = 3) => {
        const head = copyOf(chain, ({ events }) => events.splice(end));
        return copyOf(start === 0 ? head : head.startingAfter(head.events[start - 1]));
      };
      for (const [ours, theirs, start] of [
        [from(0, 1), from(0), 0],
        [from(0), from(0, 1), 0],
        [from(0, 1), from(1), 0],
        [from(2, 2), from(0), 0],
        [from(1), from(1), 1],
        [from(2), from(1, 2), 1],
      ] as const) {
        expect(jsonOf(ours.add(theirs))).to.deep.equal(jsonOf(from(start)));
        expect(ours.state().hex).to.equal(chain.state().hex);
        expect(ours.has(chain.latestEvent())).to.equal(true);
      }
      await refusal(() => from(0, 1).add(from(2)), 'MERGE_GAP');
      await refusal(async () => chain.add(await chainBy(alice)), 'CHAIN_MISMATCH');
    });

    it('takes nothing from a copy with a forged event (9)', async () => {
      const ours = copyOf(chain, ({ events }) => events.splice(1));
      const forged = copyOf(chain, ({ events }) => (events[2].signature = events[1].signature));
      expect(await problem(() => ours.add(forged))).to.include('Event 3');
      expect(await problem(ours.merge(forged))).to.include('Event 3');
      expect(ours.events).to.have.length(1);
      await refusal(() => ours.add(chain.events[1]).add(forged.events[2]), 'INVALID_CHAIN');

      ours.withVerification(async (...signed) => withEthers(...signed));
      expect((await refusal(() => ours.add(chain), 'INVALID_INPUT')).hint).to.include('merge');
      await Promise.all([ours.merge(chain), ours.merge(chain)]);
      expect(jsonOf(ours)).to.deep.equal(jsonOf(chain));
    });

    it('reports the two events that conflict', async () => {
      const other = copyOf(chain);
      const [left, right] = [await append(chain, alice, 'Ours'), await append(other, bob, 'Theirs')];
      await append(other, bob);
      const conflict = await refusal(() => chain.add(other.startingWith(right)), 'MERGE_CONFLICT');

      expect(conflict).to.be.instanceOf(MergeConflict).and.include({ chain, left, right });
      expect(conflict.message).to.include('event 4').and.include(right.hash.hex);
      expect(chain.events).to.have.length(4);
    });

    it('gets back signed attachments that were stripped', async () => {
      await new Event('Files').addAttachment('a.txt', 'A').addTo(chain).signWith(bob);
      const stripped = copyOf(chain, ({ events }) =>
        Object.assign(events[3], { attachments: [], attachmentsSignature: null }),
      );
      expect(jsonOf(stripped.add(chain))).to.deep.equal(jsonOf(chain));
    });
  });

  describe('when loaded', () => {
    it('comes back whole from its binary form, also with more than 65,535 events (6)', async () => {
      await new Event(Uint8Array.of(0, 255)).addAttachment('ü', '').addTo(chain).signWith(bob);
      for (const each of [chain, chain.startingWith(chain.events[2])]) {
        expect(jsonOf(EventChain.fromBinary(each.toBinary()))).to.deep.equal(jsonOf(each));
      }
      await EventChain.fromBinary(chain.toBinary()).validate();
      expect(await Event.fromBinary(chain.events[3].toBinary()).verifySignature()).to.equal(true);

      const long = EventChain.from({ id: chain.id, events: Array(65_536).fill({ mediaType: '', data: '' }) });
      expect(EventChain.fromBinary(long.toBinary()).events).to.have.length(65_536);
    });

    it("leaves the caller's JSON as it was (10)", () => {
      const json = jsonOf(chain.startingWith(chain.events[1]));
      expect([EventChain.from(json).isPartial(), EventChain.from(json).isPartial()]).to.deep.equal([true, true]);
      expect(json.events).to.have.length(3);
    });

    it('keeps a network id of 32 bits, and refuses a larger one and a mistyped id (15)', async () => {
      const large = EventChain.create(alice.address, 2n ** 32n - 1n);
      await append(large, alice);
      await copyOf(large).validate(withEthers);
      expect(copyOf(large).networkId).to.equal(2 ** 32 - 1);

      await refusal(() => EventChain.create(alice.address, 2 ** 32), 'INVALID_INPUT');
      const mistyped = chain.id.replace('0x420', '0x421');
      expect(await problem(() => new EventChain(mistyped), 'INVALID_INPUT')).to.include('mistyped');
      expect(await problem(() => new EventChain(chain.createDerivedId()), 'INVALID_INPUT')).to.include('derived');
    });

    it('names the event and the field that is damaged or too large', async () => {
      const loading = (fields) => () => copyOf(chain, ({ events }) => Object.assign(events[1], fields));
      for (const [fields, expected] of [
        [{ data: '*' }, 'Event 2 has a "data" that is not base64.'],
        [{ previous: '0x12' }, 'Event 2 has a "previous" that is not a hash of 32 bytes.'],
        [{ timestamp: -1 }, 'Event 2 has a "timestamp" that is not a time in whole milliseconds.'],
        [{ signerAddress: null }, 'Event 2 has a "signerAddress" that is not an address.'],
        [{ version: 3 }, 'Event 2 has version 3, and only version 66 is known.'],
        [{ attachments: [{}] }, 'Event 2, attachment 1, has no "name".'],
      ] as const) {
        expect(await problem(loading(fields), 'DAMAGED')).to.equal(expected);
      }
      for (const fields of [
        { data: 'AAAA'.repeat(5_600_000) },
        { mediaType: 'x'.repeat(256) },
        { attachments: Array(257) },
      ]) {
        expect(await problem(loading(fields), 'TOO_LARGE')).to.match(/^Event 2 has a "\w+" over the limit/);
      }
    });

    it('gives a chain or an AntennaError for any damage, and validates no other content', async () => {
      const [bytes, signed] = [chain.toBinary(), chain.events.map(({ digest }) => digest.hex)];
      const outcome = async (load: () => EventChain) => {
        try {
          const loaded = load();
          await loaded.validate();
          expect(loaded.events.map(({ digest }) => digest.hex)).to.deep.equal(signed);
        } catch (error) {
          if (!(error instanceof AntennaError)) throw error;
        }
      };
      const field = fc.constantFrom(...Object.keys(chain.events[0].toJSON()), 'state', 'attachmentsSignature');
      await fc.assert(
        fc.asyncProperty(
          fc.nat(bytes.length - 1),
          fc.nat(255),
          fc.nat(2),
          field,
          fc.jsonValue(),
          async (at, byte, index, name, value) => {
            await outcome(() => EventChain.fromBinary(bytes.slice().fill(byte, at, at + 1)));
            await outcome(() => EventChain.fromBinary(bytes.slice(0, at)));
            await outcome(() => copyOf(chain, ({ events }) => (events[index][name] = value)));
            await outcome(() => EventChain.from(value as never));
          },
        ),
        { seed: 1, numRuns: 300 },
      );
    });
  });

  it('hashes no earlier event again to append or to read its state', async () => {
    chain.state();
    for (const event of chain.events) Object.defineProperty(event, 'hash', { get: () => expect.fail('It went back.') });
    const event = await append(chain, bob);
    expect(chain.state().hex).to.equal(Binary.concat(chain.stateAt(3), event.hash).hash().hex);
    expect(chain.has(event)).to.equal(true);
  });

  it('keeps nothing of a signing that was declined, and takes text, bytes and JSON', async () => {
    const event = new Event({ a: [1] }).addTo(chain);
    const declining = { getAddress: async () => bob.address, signTypedData: () => Promise.reject(new Error('No')) };
    await event.signWith(declining).catch(() => {});
    await event.signWith(alice);
    await refusal(event.signWith(bob), 'INVALID_INPUT');

    const parsed = [event, new Event('{}'), new Event(Uint8Array.of(65))].map(({ parsedData }) => parsedData);
    expect(parsed).to.deep.equal([{ a: [1] }, '{}', new Binary([65])]);
    for (const [data, type] of [[{}, 'text/plain'], [undefined], [{ n: 1n }], [{ n: NaN }]]) {
      await refusal(() => new Event(data, type as string), 'INVALID_INPUT');
    }
    await refusal(new Event('Loose').signWith(alice), 'INVALID_INPUT');
    expect(chain.networkId).to.equal(NETWORK);
  });
});
