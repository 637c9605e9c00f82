import type { JSX } from 'preact';
import { remember } from '../../core/async';
import { shortAddress } from '../../core/text';
import type { Antenna } from '../../messaging/client';
import { useOnce } from '../hooks';
import { useVisit } from '../visit';

interface Profile {
  nickname: string;
  /** 0 for none. */
  agentId: bigint;
}

const profiles = new Map<string, Promise<Profile>>();
const KEEP_MS = 30_000;
let keptSince = Date.now();

export function forgetProfiles(): void {
  profiles.clear();
  keptSince = Date.now();
}

/** Asks once for each wallet, however many messages it has on the page. */
function profileOf(client: Antenna, appId: number, address: string): Promise<Profile> {
  return remember(profiles, `${appId}:${address}`, async () => {
    const [nickname, agentId] = await Promise.all([
      client.getNickname(appId, address),
      // Identities may be on a settlement chain, whose outage should not hide the names.
      client.getAgentTokenId(appId, address).catch(() => 0n),
    ]);
    return { nickname, agentId };
  });
}

export function useProfile(appId: number, address: string): Profile | undefined {
  const { client } = useVisit();
  if (Date.now() - keptSince > KEEP_MS) forgetProfiles();
  return useOnce(() => profileOf(client, appId, address), [appId, address], keptSince).value;
}

export function Avatar({ address }: { address: string }): JSX.Element {
  const hue = (from: number): number => parseInt(address.slice(from, from + 4), 16) % 360;
  return <span class="avatar" style={{ '--from': hue(2), '--to': hue(38) }} />;
}

/** The address stays beside the nickname, because anyone can take any nickname. */
export function Person({ appId, address }: { appId: number; address: string }): JSX.Element {
  const { nickname = '', agentId = 0n } = useProfile(appId, address) ?? {};
  return (
    <span class="person">
      {nickname && <bdi class="nickname">{nickname}</bdi>}
      <span class={nickname ? 'address' : 'address alone'} title={address}>
        {shortAddress(address)}
      </span>
      {agentId > 0n && (
        <span class="tag accent" title={`Holds ERC-8004 identity ${agentId}`}>
          Agent
        </span>
      )}
    </span>
  );
}
