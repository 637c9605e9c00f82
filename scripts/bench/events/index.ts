// Times event chains beside eqty-core, turn about, and prints the medians and their ratios.
import assert from 'node:assert/strict';
import * as eqty from 'eqty-core';
import { verifyTypedData } from 'ethers';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { Event, EventChain, type ISigner, type VerifyFn } from '../../../sdk/events';
import { describeMachine, inTurns, printTable, timed } from '../../support/measure';
import { runScript } from '../../support/programs';

const ROUNDS = 5;
const EVENTS = 1000;
const APPENDS = 500;
const NETWORK = 8453;
const wallet = devAccount(0);

/** Signing costs the same at any length, and would drown what is being measured. */
const rubberStamp: ISigner = {
  getAddress: () => wallet.getAddress(),
  signTypedData: () => Promise.resolve(`0x${'11'.repeat(65)}`),
};

/** The check that eqty-core's own guide gives. It has none built in. */
const withEthers: VerifyFn = (address, domain, types, value, signature) =>
  verifyTypedData(domain, types, value, signature).toLowerCase() === address.toLowerCase();

async function grow(chain: EventChain, count: number, signer: ISigner): Promise<EventChain> {
  for (let added = 0; added < count; added++) {
    await new Event({ step: added, note: 'x'.repeat(60) }).addTo(chain).signWith(signer);
    chain.state();
  }
  return chain;
}

async function validating(): Promise<string[]> {
  const written = await grow(EventChain.create(wallet.address, NETWORK), EVENTS, wallet);
  const text = JSON.stringify(written);
  const ours = async (): Promise<void> => {
    const chain = EventChain.from(JSON.parse(text) as never);
    await chain.validate();
    assert.equal(chain.events.length, EVENTS);
  };
  const theirs = async (): Promise<void> => {
    const chain = eqty.EventChain.from(JSON.parse(text) as never);
    // It loses the network as it loads, and would refuse every signature.
    for (const event of chain.events) Object.assign(event, { networkId: NETWORK });
    await chain.validate(withEthers as never);
  };
  const [own = NaN, peer = NaN] = await inTurns(ROUNDS, [() => timed(ours), () => timed(theirs)]);
  return ['Load and validate 1,000 events', `${own.toFixed(0)} ms`, `${peer.toFixed(0)} ms`, (peer / own).toFixed(1)];
}

/** Microseconds for one append and one read of the state. The two lengths take turns, append by append. */
async function appending(): Promise<number[]> {
  const chainOf = (length: number): Promise<EventChain> =>
    grow(EventChain.create(wallet.address, NETWORK), length, rubberStamp);
  const timeOne = async (chain: EventChain): Promise<number> => 1000 * (await timed(() => grow(chain, 1, rubberStamp)));
  const long = await chainOf(10_000);
  return inTurns(APPENDS, [async () => timeOne(await chainOf(10)), () => timeOne(long)]);
}

runScript(async () => {
  console.log(`${describeMachine()}; medians of ${ROUNDS} validations and ${APPENDS} appends\n`);
  printTable(['Work', 'Antenna', 'eqty-core', 'Times as fast'], [await validating()]);
  const [early = NaN, late = NaN] = await appending();
  printTable(
    ['Work', 'At event 10', 'At event 10,000', 'Ratio'],
    [['Append, and read the state', `${early.toFixed(0)} µs`, `${late.toFixed(0)} µs`, (late / early).toFixed(2)]],
  );
});
