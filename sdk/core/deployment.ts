import { invalidInput } from './errors';
import { toAddress, toInteger } from './inputs';
import { isRecord } from './text';

/** Where an appchain that has a bridge keeps its Mailbox. */
export const MAILBOX_ADDRESS = '0x0000000000000000000000000000000000000047';

/** An appchain's contracts on another chain. */
export interface SettlementContracts {
  chainId: number;
  appChainAnchor: string;
  gateway?: string;
}

/** Where one set of Antenna's contracts lives. */
export interface Deployment {
  chainId: number;
  registry: string;
  keyManager: string;
  schemaRegistry: string;
  escrow: string;
  identityRegistry: string;
  /** For event chains. */
  anchor: string;
  /** On an appchain with a bridge. */
  mailbox?: string;
  /** On an anchored appchain. */
  settlement?: SettlementContracts;
}

/** The part of a deployment record that a client needs. Each contract left out only disables its own features. */
export type Addresses = Pick<Deployment, 'registry' | 'keyManager'> & Partial<Deployment>;

const REQUIRED = ['registry', 'keyManager'] as const;
const OPTIONAL = ['schemaRegistry', 'escrow', 'identityRegistry', 'anchor'] as const;

/**
 * Checks a deployment record. Fields that it does not know are kept, so a later version's record passes through whole.
 * @param label Names the record in an error.
 */
export function toAddresses(record: unknown, label: string): Addresses {
  const missing = REQUIRED.find((name) => !isRecord(record) || record[name] === undefined);
  if (!isRecord(record) || missing) {
    throw invalidInput(`${label} has no ${missing ?? ''} address.`, 'Use what `antenna deploy --json` prints.');
  }
  const checked = { ...record };
  for (const name of [...REQUIRED, ...OPTIONAL]) {
    if (record[name] !== undefined) checked[name] = toAddress(record[name], `${name} address`);
  }
  if (record.chainId !== undefined) checked.chainId = toInteger(record.chainId, 'chain id', 1);
  return checked as Addresses;
}
