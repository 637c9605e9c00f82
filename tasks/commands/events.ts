import type { z } from 'zod';
import { AntennaError, hasCode, invalidInput } from '../../sdk/core/errors';
import { toAddress } from '../../sdk/core/inputs';
import { tryUtf8, shortAddress } from '../../sdk/core/text';
import type { EventChain } from '../../sdk/events';
import { defineCommand } from '../command';
import { details, done, localTime, preview, table } from '../layout';
import { text, toggle, whole } from './common';

const load = async (): Promise<typeof import('./event-files') & typeof import('../chain-files')> => ({
  ...(await import('./event-files.js')),
  ...(await import('../chain-files.js')),
});

const file = text("The chain's JSON file");
const commaList = (description: string): z.ZodType<string[], string> =>
  text(description)
    .transform((list) =>
      list
        .split(',')
        .map((item) => item.trim())
        .filter(Boolean),
    )
    .describe(description);
const anchorArgs = {
  trust: commaList("Whose anchors count beside each signer's, joined by commas (default: the creator's)").optional(),
  fromBlock: whole('block', 'Where to start looking for anchors').optional(),
};

const anchorOptions = ({ trust, fromBlock }: { trust?: string[]; fromBlock?: number }): object => ({
  trusted: trust?.map((address) => toAddress(address)),
  fromBlock,
});

function summaryOf(chain: EventChain): { id: string; networkId: number; eventCount: number; state: string | null } {
  const { id, networkId, events } = chain;
  return { id, networkId, eventCount: events.length, state: chain.isSigned() ? chain.state().hex : null };
}

const create = defineCommand({
  name: 'events create',
  usage: '<file>',
  summary: 'Start an event chain in a new file',
  example: 'deal.json',
  effect: 'local',
  args: {
    file,
    nonce: text('Text that makes the id reproducible; random unless given').optional(),
    networkId: whole('network id', 'The EVM chain that it is for; the current one unless given', 1).optional(),
  },
  async run(args, session) {
    const [{ authorOf, createChainFile }, { EventChain }] = [await load(), await import('../../sdk/events/index.js')];
    const { signer, chainId } = await authorOf(session);
    const networkId = args.networkId ?? chainId;
    if (networkId === undefined)
      throw invalidInput('The endpoint does not answer with its chain id.', 'Give --network-id.');
    const creator = await signer.getAddress();
    const chain = EventChain.create(creator, networkId, args.nonce);
    await createChainFile(args.file, chain);
    return { file: args.file, creator, ...summaryOf(chain) };
  },
  print: ({ file: path, id, creator, networkId }) =>
    details({ File: path, Id: id, Creator: creator, Network: networkId }),
});

const add = defineCommand({
  name: 'events add',
  usage: '<file> [message]',
  summary: 'Sign an event, and append it to a chain',
  example: 'deal.json "Offer accepted" --attach contract.pdf',
  effect: 'local',
  args: {
    file,
    message: text('The text; leave it out, or give -, to read it from standard input').optional(),
    data: text('JSON in place of text: as it is, @file or -').optional(),
    mediaType: text('In place of text/plain or application/json').optional(),
    attach: commaList('Files to attach, joined by commas').optional(),
  },
  async run(args, session) {
    const { append, authorOf, checkOwnCopy, draftEvent, updateChainFile } = await load();
    const [event, { signer }] = [await draftEvent(session, args), await authorOf(session)];
    return updateChainFile(args.file, async (chain) => {
      await checkOwnCopy(session, args.file, chain);
      await append(chain, event, signer);
      return { hash: event.hash.hex, ...summaryOf(chain) };
    });
  },
  print: ({ eventCount, hash }) => `Added event ${eventCount}, ${hash}.`,
});

const show = defineCommand({
  name: 'events show',
  usage: '<file>',
  summary: "List a chain's events, without checking them",
  example: 'deal.json',
  effect: 'local',
  args: { file },
  async run(args) {
    const chain = await (await load()).readChain(args.file);
    const events = chain.events.map((event) => ({
      hash: event.isSigned() ? event.hash.hex : null,
      signer: event.signerAddress ?? null,
      timestamp: event.timestamp ?? null,
      mediaType: event.mediaType,
      size: event.data.length,
      text: tryUtf8(event.data) ?? null,
      attachments: event.attachments.map(({ name, mediaType, data }) => ({ name, mediaType, size: data.length })),
    }));
    return { ...summaryOf(chain), isPartial: chain.isPartial(), events };
  },
  print: ({ id, networkId, state, isPartial, events }) =>
    [
      details({ Id: id, Network: networkId, State: state, Partial: isPartial }),
      table(
        ['Event', 'Time', 'Signer', 'Content', 'Attachments'],
        events.map((event, index) => [
          index + 1,
          event.timestamp === null ? null : localTime(event.timestamp / 1000),
          event.hash && shortAddress(event.signer ?? ''),
          preview(event.text ?? `${event.size} bytes of ${event.mediaType}`),
          preview(event.attachments.map(({ name }) => name).join(', ')),
        ]),
        'No events yet. Add one with `antenna events add`.',
      ),
    ].join('\n\n'),
});

const merge = defineCommand({
  name: 'events merge',
  usage: '<file> <other>',
  summary: 'Take into a file what another copy of its chain has',
  example: 'deal.json from-bob.json',
  effect: 'local',
  args: { file, other: text('The other copy, whole or partial; it is not changed') },
  async run(args, session) {
    const { checkOwnCopy, inFile, readChain, updateChainFile, verifierFor } = await load();
    const other = await readChain(args.other);
    return updateChainFile(args.file, async (chain) => {
      await checkOwnCopy(session, args.file, chain);
      const before = chain.events.length;
      await inFile(args.other, () => chain.merge(other, verifierFor(session)));
      return { added: chain.events.length - before, ...summaryOf(chain) };
    });
  },
  print: ({ added, eventCount }) => `Took ${added} event(s). The chain has ${eventCount}.`,
});

const anchor = defineCommand({
  name: 'events anchor',
  usage: '<file>',
  summary: 'Anchor the events of a chain that are not anchored yet',
  example: 'deal.json',
  effect: 'write',
  args: { file, ...anchorArgs },
  async run(args, session) {
    const { anchorsFor, check, readChain, refuseForks } = await load();
    const chain = await readChain(args.file);
    await check(session, args.file, chain, { known: chain });
    const anchors = await anchorsFor(session, chain, anchorOptions(args));
    const reports = await anchors.verifyAnchors(chain);
    refuseForks(reports);

    // An anchor by anyone else would cost gas and count for nothing.
    const sender = (await (await session.client()).getAddress()) ?? '';
    const isTrusted = args.trust?.some((address) => toAddress(address) === sender) ?? chain.isCreatedBy(sender);
    const missing = chain.anchorMap().filter((_, index) => reports[index]?.status !== 'anchored');
    const own = missing.filter(({ signer }) => isTrusted || signer.toLowerCase() === sender.toLowerCase());
    const sent = own.length > 0 ? await anchors.anchor(own) : { txHash: null, blockNumber: null };
    return { anchored: own.length, leftToOthers: missing.length - own.length, ...sent };
  },
  print({ anchored, leftToOthers, txHash, blockNumber }) {
    const left = leftToOthers === 0 ? '' : ` ${leftToOthers} more wait for their signers, or a trusted sender.`;
    return txHash === null
      ? `Nothing to anchor.${left}`
      : done(`Anchored ${anchored} event(s).${left}`, { txHash, blockNumber });
  },
});

const verify = defineCommand({
  name: 'events verify',
  usage: '<file>',
  summary: "Check a chain's hashes, signatures and anchors",
  example: 'deal.json',
  effect: 'read',
  args: {
    file,
    known: text('For a partial chain: a copy that reaches its start').optional(),
    ...anchorArgs,
    offline: toggle('Do not look at anchors, and so at forks'),
    strict: toggle('Fail on a warning, and on an event that is not anchored'),
  },
  async run(args, session) {
    const { anchorsFor, check, readChain, refuseForks } = await load();
    const chain = await readChain(args.file);
    const connecting = args.offline ? undefined : anchorsFor(session, chain, anchorOptions(args));
    const anchors = await connecting?.catch((error: unknown) => {
      if (!hasCode(error, 'RPC_UNREACHABLE', 'NO_DEPLOYMENT')) throw error;
      throw new AntennaError(error.code, error.message, { hint: 'To check only the signatures, add --offline.' });
    });
    const known = args.known === undefined ? undefined : await readChain(args.known);
    if (known) await check(session, args.known ?? '', known, { anchors });
    const warnings = await check(session, args.file, chain, { known, anchors, strict: args.strict });

    const reports = (await anchors?.verifyAnchors(chain)) ?? null;
    refuseForks(reports ?? []);
    const loose = reports?.find(({ status }) => status !== 'anchored');
    if (args.strict && loose) {
      throw new AntennaError('NOT_ANCHORED', `Event ${loose.event} is not anchored.`, {
        hint: 'See `antenna events anchor`.',
      });
    }
    return { valid: true, ...summaryOf(chain), warnings, anchors: reports };
  },
  print: ({ eventCount, warnings, anchors }) =>
    [
      `Valid: the hashes, links and signatures of ${eventCount} event(s) hold.`,
      ...warnings.map(({ message }) => `Warning: ${message}`),
      table(
        ['Event', 'Anchor', 'By', 'Time'],
        (anchors ?? []).map(({ event, status, anchor: found }) => [
          event,
          status.replace('-', ' '),
          found && shortAddress(found.sender),
          found && localTime(found.timestamp),
        ]),
        'No anchors were checked.',
      ),
    ].join('\n'),
});

export const eventCommands = [create, add, show, merge, anchor, verify];
