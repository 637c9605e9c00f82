// What the `events` commands do. It is apart from their declarations, so that other commands need not load it.
import { basename, extname } from 'node:path';
import type { Signer } from 'ethers';
import { accountOf } from '../../sdk/chain/connection';
import { AntennaError, hasCode, invalidInput } from '../../sdk/core/errors';
import { AnchorClient, anchorContractOn } from '../../sdk/events/anchor-client';
import type { AnchorOptions, AnchorReport } from '../../sdk/events/anchor-logs';
import { MAX_DATA_BYTES } from '../../sdk/events/content';
import { Event } from '../../sdk/events/event';
import type { EventChain, ValidateOptions } from '../../sdk/events/event-chain';
import { type VerifyFn, verifyWithContractWallets } from '../../sdk/events/signatures';
import type { Warning } from '../../sdk/events/validation';
import type { Mined } from '../../sdk/chain/writes';
import { inFile } from '../chain-files';
import { offlineWallet } from '../cli/target';
import { readBytesFile } from '../files';
import type { Session } from '../session';
import { contentFrom } from './chat';

const MEDIA_TYPES: Partial<Record<string, string>> = {
  '.csv': 'text/csv',
  '.jpeg': 'image/jpeg',
  '.jpg': 'image/jpeg',
  '.json': 'application/json',
  '.md': 'text/markdown',
  '.pdf': 'application/pdf',
  '.png': 'image/png',
  '.txt': 'text/plain',
};

/** Writing a history needs no chain, so these commands go on when none answers. */
export async function authorOf(session: Session): Promise<{ signer: Signer; chainId: number | undefined }> {
  try {
    const connection = await session.connection();
    return { signer: accountOf(connection).signer, chainId: connection.chainId };
  } catch (error) {
    const wallet = hasCode(error, 'RPC_UNREACHABLE') ? await offlineWallet(session.flags) : undefined;
    if (!wallet) throw error;
    return wallet;
  }
}

/** It connects only for a signature that no key made. */
export function verifierFor(session: Session): VerifyFn {
  return verifyWithContractWallets({
    send: async (method: string, params: unknown[]) => (await session.connection()).transport(method, params),
  });
}

export async function draftEvent(
  session: Session,
  args: { message?: string; data?: string; mediaType?: string; attach?: string[] },
): Promise<Event> {
  const content = await contentFrom(session, args);
  const isJson = args.data !== undefined;
  const event = new Event(
    isJson ? JSON.stringify(content) : content,
    args.mediaType ?? (isJson ? 'application/json' : undefined),
  );
  for (const path of args.attach ?? []) {
    event.addAttachment(
      basename(path),
      await readBytesFile(path, MAX_DATA_BYTES),
      MEDIA_TYPES[extname(path).toLowerCase()],
    );
  }
  return event;
}

export async function append(chain: EventChain, event: Event, signer: Signer): Promise<void> {
  const address = await signer.getAddress();
  if (chain.latestHash().equals(chain.initialHash()) && !chain.isCreatedBy(address)) {
    throw invalidInput(
      `${address} did not create this chain, so it cannot sign the first event.`,
      "Use its creator's wallet.",
    );
  }
  await event.addTo(chain).signWith(signer);
}

/** For a change to a file: all of `validate`, but that the chain may be empty and its header is taken as it is. */
export async function checkOwnCopy(session: Session, path: string, chain: EventChain): Promise<void> {
  if (chain.events.length > 0) await check(session, path, chain, { known: chain });
}

export async function check(
  session: Session,
  path: string,
  chain: EventChain,
  options: ValidateOptions,
): Promise<Warning[]> {
  return (await inFile(path, () => chain.validate({ ...options, verify: verifierFor(session) }))).warnings;
}

export async function anchorsFor(
  session: Session,
  chain: EventChain,
  options: AnchorOptions,
): Promise<AnchorClient<Mined>> {
  const [connection, deployment] = await Promise.all([session.connection(), (await session.client()).getDeployment()]);
  if (connection.chainId !== chain.networkId) {
    session.progress(
      `Warning: its id names network ${chain.networkId}, and these anchors are on ${connection.chainId}.`,
    );
  }
  return new AnchorClient(anchorContractOn(connection, AnchorClient.contractAddress(deployment)), options);
}

export function refuseForks(reports: AnchorReport[]): void {
  const { event, anchor } = reports.find(({ status }) => status === 'forked') ?? {};
  if (!anchor) return;
  const other = `${anchor.sender} anchored ${anchor.value} in its place, in block ${anchor.blockNumber}`;
  throw new AntennaError('FORKED', `Event ${event} is forked: ${other}.`, { hint: 'Get that copy of the chain.' });
}
