import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Application } from '../../messaging/apps';
import { Role, roleNames } from '../../messaging/constants';
import { useLive, useOnce } from '../hooks';
import { ActionButton, Field, type Fields, FormButton, Section } from '../parts/controls';
import { Avatar, forgetProfiles, Person, useProfile } from '../parts/person';
import { Loaded } from '../parts/states';
import { useVisit } from '../visit';

const PAGE = 25;

export function AddMember({
  appId,
  then,
}: {
  appId: number;
  then?: (address: string) => Promise<unknown>;
}): JSX.Element {
  const { client } = useVisit();
  const add = async (field: Fields): Promise<void> => {
    await client.addMember(appId, field('address'), field('nickname'), field('role'));
    forgetProfiles();
    await then?.(field('address'));
  };
  return (
    <FormButton label="Add a member" icon="plus" submit="Add" onSubmit={add}>
      <Field label="Address">
        <input name="address" required placeholder="0x…" spellcheck={false} />
      </Field>
      <Field label="Nickname">
        <input name="nickname" />
      </Field>
      <Field label="Role">
        <select name="role">
          <option value={Role.MEMBER}>Member</option>
          <option value={Role.MEMBER | Role.TOPIC_MANAGER}>Topic manager</option>
          <option value={Role.MEMBER | Role.ADMIN}>Admin</option>
        </select>
      </Field>
    </FormButton>
  );
}

/** A row for each wallet, a page at a time, since each row asks the chain. */
export function People({
  appId,
  addresses,
  children,
}: {
  appId: number;
  addresses: string[];
  children: (address: string) => ComponentChildren;
}): JSX.Element {
  const [limit, setLimit] = useState(PAGE);
  return (
    <ul class="rows">
      {addresses.slice(0, limit).map((address) => (
        <li key={address}>
          <Avatar address={address} />
          <div class="grow">
            <Person appId={appId} address={address} />
            <AgentUri appId={appId} address={address} />
          </div>
          {children(address)}
        </li>
      ))}
      {addresses.length > limit && (
        <li>
          <button onClick={() => setLimit(limit + PAGE)}>Show more</button>
        </li>
      )}
    </ul>
  );
}

/** As text: a stranger's URI is never fetched or linked. */
function AgentUri({ appId, address }: { appId: number; address: string }): JSX.Element | null {
  const { client } = useVisit();
  const agentId = useProfile(appId, address)?.agentId;
  const { value: uri } = useOnce(async () => (agentId ? (await client.getAgentInfo(agentId)).uri : ''), [agentId]);
  return uri ? <bdi class="muted one-line">{uri}</bdi> : null;
}

function Roles({ app, address }: { app: Application; address: string }): JSX.Element {
  const { client } = useVisit();
  const { value: member } = useLive(() => client.getMember(app.id, address), [address]);
  const highest = address === app.owner ? 'owner' : roleNames(member?.roles ?? 0).at(-1);
  return <span class="tag capital">{highest?.replace('_', ' ') ?? '…'}</span>;
}

export function Members({ app }: { app: Application }): JSX.Element {
  const { client, wallet } = useVisit();
  const members = useLive(() => client.getApplicationMembers(app.id), [app.id]);
  const isAdmin = useLive(async () => wallet && client.isAppAdmin(app.id, wallet.address), [app.id]).value;
  return (
    <Section title="Members" actions={isAdmin && <AddMember appId={app.id} />}>
      <Loaded load={members}>
        {(addresses) => (
          <People appId={app.id} addresses={addresses}>
            {(address) => (
              <>
                <Roles app={app} address={address} />
                {isAdmin && address !== app.owner && address !== wallet?.address && (
                  <ActionButton label="Remove" action={() => client.removeMember(app.id, address)} />
                )}
              </>
            )}
          </People>
        )}
      </Loaded>
      {isAdmin && (
        <p class="muted">
          A removed member still knows the keys that it held. Rotate them under each private topic's Access.
        </p>
      )}
    </Section>
  );
}
