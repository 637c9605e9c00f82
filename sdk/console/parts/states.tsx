import type { ComponentChildren, JSX } from 'preact';
import { AntennaError, messageOf } from '../../core/errors';
import { hideKeys, isRecord } from '../../core/text';
import type { Load } from '../hooks';

/** The SDK's next steps name commands. These are the same steps on this page. */
const NEXT_STEPS: Partial<Record<string, string>> = {
  APPLICATION_NOT_FOUND: 'Choose one from the list.',
  INSUFFICIENT_FUNDS: "Send it some of the chain's coin, or connect another wallet.",
  KEY_NOT_GRANTED: 'Register your public key, and ask an admin to grant you the key under Access.',
  KEY_OUTDATED: 'Ask an admin to grant you the key again under Access.',
  NO_DEPLOYMENT: 'Run `antenna deploy` for this chain, and start the console again.',
  NO_SIGNER: 'Connect one at the top of the page.',
  NOT_AUTHORIZED: 'Ask an admin of the app, or connect another wallet.',
  PUBLIC_KEY_NOT_REGISTERED: 'They can register one when they open this topic.',
  RPC_UNREACHABLE: 'Check that it is running, and your connection.',
  SCHEMA_VIOLATION: 'Nothing was sent.',
  TOPIC_NOT_FOUND: 'Choose one from the list.',
};

function explain(error: unknown): string {
  if (error instanceof AntennaError) return `${error.reason} ${NEXT_STEPS[error.code] ?? error.hint}`;
  // A wallet's errors are plain objects, and those of ethers have a short form.
  const words = isRecord(error) ? (error.shortMessage ?? error.message) : undefined;
  return hideKeys(typeof words === 'string' ? words : messageOf(error));
}

export function Problem({ error, retry }: { error: unknown; retry?: () => void }): JSX.Element | null {
  if (error === undefined) return null;
  return (
    <div class="notice bad" role="alert">
      <span>{explain(error)}</span>
      {retry && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

export function Loading(): JSX.Element {
  return (
    <p class="loading" role="status">
      Loading…
    </p>
  );
}

/** Shows what has loaded, that it is loading, or why it did not. */
export function Loaded<Value>(props: {
  load: Load<Value>;
  children: (value: Value) => ComponentChildren;
}): JSX.Element {
  const { value, error, retry } = props.load;
  return (
    <>
      <Problem error={error} retry={retry} />
      {value === undefined ? error === undefined && <Loading /> : props.children(value)}
    </>
  );
}

export function Empty({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children}
    </div>
  );
}
