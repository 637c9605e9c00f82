import { MAILBOX_ADDRESS } from '../../core/deployment';
import { invalidInput } from '../../core/errors';
import { toAddress, toInteger } from '../../core/inputs';
import { type Genesis, type GenesisInput, parseGenesis } from '../chain/genesis';
import { predeploy } from '../chain/predeploy';

export interface MailboxOptions {
  /** The chain whose coin this one shares. */
  settlementChainId: number;
  /** The address of the sequencer's key. It pays for deliveries, so give it coins unless the chain is gas-free. */
  relayer: string;
  /** Can replace the relayer. */
  owner: string;
}

/** More than any chain has. It is not in circulation: only deposits draw on it. */
const RESERVE = 2n ** 128n;

/** Adds the Mailbox, its executor and its reserve of coins to a genesis. */
export async function withMailbox(genesis: GenesisInput, options: MailboxOptions): Promise<GenesisInput> {
  const { Mailbox__factory } = await import('../../typechain/index.js');
  const { data } = await new Mailbox__factory().getDeployTransaction(
    toInteger(options.settlementChainId, 'settlement chain id', 1),
    toAddress(options.owner, 'owner'),
    toAddress(options.relayer, 'relayer'),
  );
  const accounts = await predeploy(MAILBOX_ADDRESS, data);
  const { alloc } = parseGenesis(genesis);
  const taken = Object.keys(accounts).find((address) => address in alloc);
  if (taken) throw invalidInput(`The genesis has an account at ${taken} already.`, 'Start from one without it.');

  const mailbox = { ...accounts[MAILBOX_ADDRESS], balance: RESERVE.toString() };
  return { ...genesis, alloc: { ...genesis.alloc, ...accounts, [MAILBOX_ADDRESS]: mailbox } };
}

/** The coins that a genesis gives out without a deposit. The Gateway must hold as many. */
export function mintedCoins({ alloc }: Genesis): bigint {
  const holders = Object.entries(alloc).filter(([address]) => address !== MAILBOX_ADDRESS);
  return holders.reduce((total, [, { balance }]) => total + balance, 0n);
}
