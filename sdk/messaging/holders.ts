import { hexToBytes } from '../core/bytes';
import { invalidInput } from '../core/errors';
import type { Id } from '../core/inputs';
import { chunks, PAGE_SIZE, unique } from '../core/lists';
import type { Context } from './context';
import { getApplicationMembers } from './members';
import { topicFacts, type TopicFacts } from './topic-facts';

/** Where one wallet stands with a topic's key. */
export interface KeyStatus {
  address: string;
  /** The registry lets it read or write the topic. */
  hasAccess: boolean;
  /** The version at which it was last granted a key, or undefined if it holds no grant. */
  grantVersion: number | undefined;
  publicKey: Uint8Array | undefined;
}

export async function privateTopic(ctx: Context, topicId: Id): Promise<TopicFacts> {
  const topic = await topicFacts(ctx, topicId);
  if (topic.isPrivate) return topic;
  throw invalidInput(`Topic ${topic.id} is not private, so anyone can derive its key.`, 'Give a private topic.');
}

async function originalKeyStatus(
  { registry, keyManager }: Context,
  topicId: number,
  address: string,
): Promise<KeyStatus> {
  const [canRead, canWrite, grant, publicKey] = await Promise.all([
    registry.canReadTopic(topicId, address),
    registry.canWriteToTopic(topicId, address),
    keyManager.getKeyGrant(topicId, address),
    keyManager.publicKeys(address),
  ]);
  return {
    address,
    hasAccess: canRead || canWrite,
    grantVersion: grant.encryptedKey === '0x' ? undefined : Number(grant.keyVersion),
    publicKey: publicKey === '0x' ? undefined : hexToBytes(publicKey),
  };
}

export async function keyStatuses(ctx: Context, topicId: number, addresses: string[]): Promise<KeyStatus[]> {
  if (!ctx.extended) return Promise.all(addresses.map((address) => originalKeyStatus(ctx, topicId, address)));
  const pages = chunks(addresses, PAGE_SIZE).map(async (page) =>
    Array.from(await ctx.keyManager.getKeyStatuses(topicId, page), (status, index) => ({
      address: page[index] ?? '',
      hasAccess: status.hasAccess,
      grantVersion: status.granted ? Number(status.keyVersion) : undefined,
      publicKey: status.publicKey === '0x' ? undefined : hexToBytes(status.publicKey),
    })),
  );
  return (await Promise.all(pages)).flat();
}

/** Everyone whom the registry lets into the topic. Only its owner gets in without being a member of the app. */
export async function admitted(ctx: Context, topic: TopicFacts): Promise<KeyStatus[]> {
  const candidates = unique([topic.owner, ...(await getApplicationMembers(ctx, topic.appId))]);
  return (await keyStatuses(ctx, topic.id, candidates)).filter(({ hasAccess }) => hasAccess);
}
