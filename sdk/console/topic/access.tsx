import type { JSX } from 'preact';
import { unique } from '../../core/lists';
import { AccessLevel, Permission } from '../../messaging/constants';
import type { Topic } from '../../messaging/topic-facts';
import { useAction, useLive } from '../hooks';
import { ACCESS } from '../parts/access';
import { ActionButton, Section } from '../parts/controls';
import { Loaded, Problem } from '../parts/states';
import { AddMember, People } from '../views/members';
import { useVisit } from '../visit';

const PERMISSIONS: Record<Permission, string> = {
  [Permission.NONE]: 'No permission',
  [Permission.READ]: 'Read',
  [Permission.WRITE]: 'Write',
  [Permission.READ_WRITE]: 'Read and write',
  [Permission.ADMIN]: 'Admin',
};

interface Props {
  topic: Topic;
  isAdmin: boolean;
}

function PermissionPicker({ topic, isAdmin, address }: Props & { address: string }): JSX.Element {
  const { client } = useVisit();
  const { value: permission } = useLive(() => client.getTopicPermission(topic.id, address), [address]);
  const { run, isBusy, error } = useAction();
  if (!isAdmin || address === topic.owner || permission === undefined) {
    return (
      <span class="tag">
        {address === topic.owner ? 'Owner' : permission === undefined ? '…' : PERMISSIONS[permission]}
      </span>
    );
  }
  // A button of its own, because arrow keys change a list's value step by step, and each step would be a transaction.
  const save = (event: SubmitEvent): void => {
    event.preventDefault();
    const level = new FormData(event.currentTarget as HTMLFormElement).get('level') as string;
    run(() => client.setTopicPermission(topic.id, address, level));
  };
  return (
    <>
      <form key={permission} class="inline" onSubmit={save}>
        <select name="level" aria-label={`Permission of ${address}`}>
          {Object.entries(PERMISSIONS).map(([level, label]) => (
            <option key={level} value={level} selected={level === String(permission)}>
              {label}
            </option>
          ))}
        </select>
        <button aria-disabled={isBusy}>Save</button>
      </form>
      <Problem error={error} />
    </>
  );
}

function Keys({ topic, isAdmin }: Props): JSX.Element {
  const { client, wallet } = useVisit();
  const load = useLive(
    () => Promise.all([client.getPendingKeyGrants(topic.id), client.getKeyVersion(topic.id)]),
    [topic.id],
  );
  const appId = topic.applicationId;
  return (
    <Loaded load={load}>
      {([{ pending, granted }, version]) => {
        const ready = pending.filter(({ hasPublicKey }) => hasPublicKey).map(({ address }) => address);
        const grantAll = isAdmin && ready.length > 1 && (
          <ActionButton label="Grant to all" action={() => client.batchGrantKeyAccess(topic.id, ready)} />
        );
        return (
          <>
            <Section title="Waiting for the key" actions={grantAll}>
              {pending.length === 0 && <p class="muted">Everyone with access holds the key.</p>}
              <People appId={appId} addresses={pending.map(({ address }) => address)}>
                {(address) =>
                  ready.includes(address) ? (
                    isAdmin && (
                      <ActionButton
                        class="primary"
                        label="Grant"
                        action={() => client.grantKeyAccess(topic.id, address)}
                      />
                    )
                  ) : (
                    <span class="muted">Must register a public key first</span>
                  )
                }
              </People>
            </Section>
            <Section
              title="Key holders"
              actions={isAdmin && <ActionButton label="Rotate the key" action={() => client.rotateKey(topic.id)} />}
            >
              <People appId={appId} addresses={granted}>
                {(address) =>
                  isAdmin &&
                  address !== wallet?.address && (
                    <ActionButton label="Revoke" action={() => client.revokeKeyAccess(topic.id, address)} />
                  )
                }
              </People>
              <p class="muted">
                Key version {version}. A revoked wallet still knows this key, so rotate it next. Holders keep the whole
                history.
              </p>
            </Section>
          </>
        );
      }}
    </Loaded>
  );
}

export function Access({ topic }: { topic: Topic }): JSX.Element {
  const { client, wallet } = useVisit();
  const appId = topic.applicationId;
  const members = useLive(() => client.getApplicationMembers(appId), [appId]);
  const [isAdmin = false, isAppAdmin] =
    useLive(
      async () =>
        wallet &&
        Promise.all([client.isTopicAdmin(topic.id, wallet.address), client.isAppAdmin(appId, wallet.address)]),
      [topic.id],
    ).value ?? [];
  const isPrivate = topic.accessLevel === AccessLevel.PRIVATE;
  const letIn = (address: string): Promise<unknown> =>
    client.setTopicPermission(topic.id, address, Permission.READ_WRITE);
  const { label, meaning } = ACCESS[topic.accessLevel];
  return (
    <div class="page">
      <Section
        title="Permissions"
        actions={isAppAdmin && <AddMember appId={appId} then={isPrivate ? letIn : undefined} />}
      >
        <Loaded load={members}>
          {(addresses) => (
            <People appId={appId} addresses={unique([topic.owner, ...addresses])}>
              {(address) => <PermissionPicker topic={topic} isAdmin={isAdmin} address={address} />}
            </People>
          )}
        </Loaded>
        <p class="muted">
          {label}: {meaning}. The app's admins need no permission.
        </p>
      </Section>
      {isPrivate && <Keys topic={topic} isAdmin={isAdmin} />}
    </div>
  );
}
