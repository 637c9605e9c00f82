import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Message } from '../../messaging/opening';
import { verifyMessage } from '../appchain';
import { useOnce } from '../hooks';
import { Dialog } from '../parts/controls';
import { Icon } from '../parts/icon';
import { Loaded } from '../parts/states';
import { Time } from '../parts/time';
import { useVisit } from '../visit';

function Verdict({ message }: { message: Message }): JSX.Element {
  const visit = useVisit();
  const load = useOnce(() => verifyMessage(visit, message), []);
  return (
    <div class="stack">
      <p class="muted">
        Your browser checks the node's proof against the settlement chain. A new message must wait for its anchor.
      </p>
      <Loaded load={load}>
        {({ blockNumber, anchor }) => (
          <>
            <p class="notice good" role="status">
              <Icon name="check" /> <span>Verified: this message is in the anchored history.</span>
            </p>
            <dl class="fields">
              <dt>Block</dt>
              <dd>{blockNumber}</dd>
              <dt>Transaction</dt>
              <dd class="address">{message.txHash}</dd>
              <dt>Anchored</dt>
              <dd>
                <Time seconds={anchor.timestamp} /> on chain {anchor.chainId}
                {!anchor.isSettled && ', and can still be revoked'}
              </dd>
              <dt>Contract</dt>
              <dd class="address">{anchor.address}</dd>
            </dl>
          </>
        )}
      </Loaded>
    </div>
  );
}

export function Verify({ message }: { message: Message }): JSX.Element | null {
  const { site, wallet } = useVisit();
  const [isOpen, setOpen] = useState(false);
  // A proof holds its whole transaction, and a private node shows that to its sender alone.
  if (site.isPrivate && wallet?.address !== message.sender) return null;
  return (
    <>
      <button class="quiet" onClick={() => setOpen(true)}>
        Verify
      </button>
      {isOpen && (
        <Dialog title="Verify this message" onClose={() => setOpen(false)}>
          <Verdict message={message} />
        </Dialog>
      )}
    </>
  );
}
