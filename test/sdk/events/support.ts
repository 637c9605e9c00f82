import { verifyTypedData } from 'ethers';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { Event, EventChain } from '../../../sdk/events';

export const [alice, bob, mallory] = [1, 2, 3].map((index) => devAccount(index));
export const NETWORK = 1337;

export const withEthers = (address, domain, types, value, signature) =>
  verifyTypedData(domain, types, value, signature).toLowerCase() === address.toLowerCase();

export const jsonOf = (value) => JSON.parse(JSON.stringify(value));

/** A copy that has been through JSON, after `edit` has had its way with that. */
export function copyOf(chain, edit = (_json) => {}) {
  const json = jsonOf(chain);
  edit(json);
  return EventChain.from(json);
}

export function append(chain: EventChain, signer, data: unknown = 'Text', fields = {}) {
  return Object.assign(new Event(data), fields).addTo(chain).signWith(signer);
}

/** A chain that the first signer creates, with one event by each. */
export async function chainBy(...signers) {
  const chain = EventChain.create(await signers[0].getAddress(), NETWORK);
  for (const [step, signer] of signers.entries()) await append(chain, signer, { step });
  return chain;
}
