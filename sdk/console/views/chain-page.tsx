import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { AnchorStatus } from '../../appchain';
import type { Finality } from '../../chain/finality';
import { quantity, type RpcBlock } from '../../chain/rpc';
import { signingInTransport } from '../../chain/sign-in';
import { lazy } from '../../core/async';
import { shortAddress } from '../../core/text';
import { appChainOf } from '../appchain';
import { useOnce, useTicks } from '../hooks';
import { Section } from '../parts/controls';
import { Icon } from '../parts/icon';
import { Loaded } from '../parts/states';
import { Time } from '../parts/time';
import { useVisit } from '../visit';

const BLOCKS = 15;

const FINALITY: Record<Finality, { look: string; meaning: string }> = {
  soft: { look: '', meaning: 'Sealed by the sequencer' },
  anchored: { look: 'warn', meaning: 'Recorded on the settlement chain' },
  finalized: { look: 'good', meaning: 'Its anchor is final there' },
};

function FinalityTag({ number, status }: { number: number; status: AnchorStatus }): JSX.Element {
  const finality = number <= status.finalized ? 'finalized' : number <= status.verified ? 'anchored' : 'soft';
  return (
    <span class={`tag capital ${FINALITY[finality].look}`} title={FINALITY[finality].meaning}>
      {finality}
    </span>
  );
}

function LastAnchor({ status }: { status: AnchorStatus }): JSX.Element {
  const { lastAnchor, contract, mismatch, problem } = status;
  return (
    <Section title="Last anchor">
      {mismatch && (
        <p class="notice bad" role="alert">
          The anchor of block {mismatch.blockNumber} contradicts this node. Trust nothing from block{' '}
          {mismatch.firstBlock} on, and tell its operator.
        </p>
      )}
      {problem && (
        <p class="notice warn">
          The node cannot use the settlement chain now ({problem}). New blocks stay soft until it can.
        </p>
      )}
      {lastAnchor ? (
        <dl class="fields">
          <dt>Blocks</dt>
          <dd>
            {lastAnchor.firstBlock} to {lastAnchor.blockNumber}
          </dd>
          <dt>Time</dt>
          <dd>
            <Time seconds={lastAnchor.timestamp} />
          </dd>
          <dt>State root</dt>
          <dd class="address">{lastAnchor.stateRoot}</dd>
          <dt>Contract</dt>
          <dd>
            <span class="address">{contract.address}</span> on chain {contract.chainId}
          </dd>
        </dl>
      ) : (
        <p class="muted">Nothing is anchored yet. The first anchor follows the first blocks.</p>
      )}
    </Section>
  );
}

export function ChainPage(): JSX.Element {
  const visit = useVisit();
  const { site, wallet } = visit;
  const appchain = useMemo(() => lazy(() => appChainOf(visit)), []);
  const transport = useMemo(() => signingInTransport(new URL(site.rpcUrl), wallet?.signer, wallet?.token), []);
  // Finality moves without new blocks, so this goes by the clock.
  const ticks = useTicks(site.refreshMs);
  const load = useOnce(async () => (await appchain()).getStatus(), [], ticks);
  const head = load.value?.head ?? -1;
  const blocks = useOnce(
    () => {
      const numbers = Array.from({ length: Math.min(BLOCKS, head + 1) }, (_, back) => quantity(head - back));
      return Promise.all(
        numbers.map((number) => transport('eth_getBlockByNumber', [number, false]) as Promise<RpcBlock>),
      );
    },
    [],
    head,
  );
  return (
    <>
      <header class="heading">
        <a class="button quiet narrow-only" href="#/" aria-label="All apps">
          <Icon name="back" />
        </a>
        <div class="grow">
          <h1>Blocks</h1>
          <p class="muted">A block is soft, then anchored on the settlement chain, then finalized there.</p>
        </div>
      </header>
      <div class="page">
        <Loaded load={load}>
          {(status) => (
            <>
              <LastAnchor status={status} />
              <Section title="Recent blocks">
                <Loaded load={blocks}>
                  {(recent) => (
                    <ul class="rows">
                      {recent.map(({ number, hash, timestamp }) => (
                        <li key={hash}>
                          <strong>{Number(number)}</strong>
                          <span class="address grow" title={hash}>
                            {shortAddress(hash)}
                          </span>
                          <Time seconds={Number(timestamp)} />
                          <FinalityTag number={Number(number)} status={status} />
                        </li>
                      ))}
                    </ul>
                  )}
                </Loaded>
              </Section>
            </>
          )}
        </Loaded>
      </div>
    </>
  );
}
