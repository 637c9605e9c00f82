import { accountOf } from '../chain/connection';
import { announcedId, write, type WriteOptions, type Written } from '../chain/writes';
import { toBytes } from '../core/bytes';
import { type Id, toAddress, toId, toText, toUint256 } from '../core/inputs';
import { nestsTooDeep } from '../core/json';
import { isRecord, tryJson, tryUtf8 } from '../core/text';
import { fromBase64 } from '../crypto/primitives';
import { LIMITS } from './constants';
import type { Context } from './context';

export interface AgentInfo {
  owner: string;
  uri: string;
  wallet: string;
}

export type AgentLookup =
  { registered: false } | ({ registered: true; agentId: bigint; metadata: Record<string, unknown> | null } & AgentInfo);

/** A registration file may sit in the URI itself. */
const MAX_URI_BYTES = 16_384;

function toAgentId(agentId: Id): bigint {
  return toUint256(agentId, 'agent id');
}

/** Links an ERC-8004 token that this wallet owns to the wallet, within one app. */
export async function registerAgentIdentity(
  ctx: Context,
  appId: Id,
  tokenId: Id,
  options?: WriteOptions,
): Promise<Written> {
  return write(
    ctx,
    ctx.registry.registerAgentIdentity.populateTransaction(toId(appId, 'app'), toAgentId(tokenId)),
    options,
  );
}

export async function clearAgentIdentity(ctx: Context, appId: Id, options?: WriteOptions): Promise<Written> {
  return write(ctx, ctx.registry.clearAgentIdentity.populateTransaction(toId(appId, 'app')), options);
}

/** 0 if the wallet has linked no token, or owns it no longer. */
export async function getAgentTokenId(ctx: Context, appId: Id, address: string): Promise<bigint> {
  return ctx.registry.getAgentTokenId(toId(appId, 'app'), toAddress(address));
}

export async function hasAgentIdentity(ctx: Context, appId: Id, address: string): Promise<boolean> {
  return ctx.registry.hasAgentIdentity(toId(appId, 'app'), toAddress(address));
}

/** Mints an ERC-8004 identity to this wallet, with metadata. */
export async function registerAgentWithMetadata(
  ctx: Context,
  agentURI: string,
  metadata: { metadataKey: string; metadataValue: Uint8Array | string }[],
  options?: WriteOptions,
): Promise<Written<{ agentId: bigint }>> {
  const entries = metadata.map(({ metadataKey, metadataValue }) => ({
    metadataKey: toText(metadataKey, 'metadata key', LIMITS.name, 1),
    metadataValue: toBytes(metadataValue),
  }));
  const uri = toText(agentURI, 'agent URI', MAX_URI_BYTES);
  const { chain, identityRegistry } = await ctx.identityHome();
  const call = identityRegistry['register(string,(string,bytes)[])'].populateTransaction(uri, entries);
  return write(chain, call, options, (receipt) => ({
    agentId: announcedId(receipt, identityRegistry, identityRegistry.filters.Registered),
  }));
}

/** Mints an ERC-8004 identity to this wallet. `registerAgentIdentity` then links it to an app. */
export async function registerAgent(
  ctx: Context,
  agentURI = '',
  options?: WriteOptions,
): Promise<Written<{ agentId: bigint }>> {
  return registerAgentWithMetadata(ctx, agentURI, [], options);
}

/** Whether `address` (this wallet unless given) owns any identity. */
export async function isRegisteredAgent(ctx: Context, address?: string): Promise<boolean> {
  return (await ctx.identityRegistry.balanceOf(toAddress(address ?? accountOf(ctx).address))) > 0n;
}

export async function getAgentInfo({ identityRegistry }: Context, agentId: Id): Promise<AgentInfo> {
  const id = toAgentId(agentId);
  const [owner, uri, wallet] = await Promise.all([
    identityRegistry.ownerOf(id),
    identityRegistry.tokenURI(id),
    identityRegistry.getAgentWallet(id),
  ]);
  return { owner, uri, wallet };
}

export async function setAgentURI(ctx: Context, agentId: Id, uri: string, options?: WriteOptions): Promise<Written> {
  const update = [toAgentId(agentId), toText(uri, 'agent URI', MAX_URI_BYTES)] as const;
  const { chain, identityRegistry } = await ctx.identityHome();
  return write(chain, identityRegistry.setAgentURI.populateTransaction(...update), options);
}

export async function setAgentMetadata(
  ctx: Context,
  agentId: Id,
  key: string,
  value: Uint8Array | string,
  options?: WriteOptions,
): Promise<Written> {
  const entry = [toAgentId(agentId), toText(key, 'metadata key', LIMITS.name, 1), toBytes(value)] as const;
  const { chain, identityRegistry } = await ctx.identityHome();
  return write(chain, identityRegistry.setMetadata.populateTransaction(...entry), options);
}

/** As hex. */
export async function getAgentMetadata(ctx: Context, agentId: Id, key: string): Promise<string> {
  return ctx.identityRegistry.getMetadata(toAgentId(agentId), key);
}

function inlineRegistration(uri: string): Record<string, unknown> | null {
  const bytes = fromBase64(/^data:application\/json;base64,(.*)$/.exec(uri)?.[1] ?? '');
  const file = tryJson((bytes && tryUtf8(bytes)) ?? '');
  return isRecord(file) && !nestsTooDeep(file) ? file : null;
}

/** A wallet's identity in an app. `metadata` comes only from a `data:` URI: a stranger's URL is never fetched. */
export async function getAgentByAddress(ctx: Context, address: string, appId: Id): Promise<AgentLookup> {
  const agentId = await getAgentTokenId(ctx, appId, address);
  if (agentId === 0n) return { registered: false };
  const info = await getAgentInfo(ctx, agentId);
  return { registered: true, agentId, ...info, metadata: inlineRegistration(info.uri) };
}
