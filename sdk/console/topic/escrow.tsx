import type { JSX } from 'preact';
import { formatTimeout } from '../../core/time';
import type { EnrichedDeposit } from '../../messaging/deposits';
import type { Topic } from '../../messaging/topic-facts';
import { useLive, useTicks } from '../hooks';
import { ActionButton, Field, type Fields, Form, FormButton, Section } from '../parts/controls';
import { Avatar, Person } from '../parts/person';
import { Loaded } from '../parts/states';
import { useVisit } from '../visit';
import { Body } from './message';

const TIMEOUTS = [300, 3600, 86_400, 604_800];

function Price({ topic }: { topic: Topic }): JSX.Element {
  const { client, wallet } = useVisit();
  const load = useLive(async () => {
    const [{ token, amount }, escrow] = await Promise.all([
      client.getTopicMessageFee(topic.id),
      client.getEscrowConfig(topic.id),
    ]);
    if (amount === 0n) return 'Messages are free.';
    const held = escrow.enabled
      ? `held for up to ${formatTimeout(escrow.timeout)} until the owner answers`
      : 'paid out at once';
    return `Each message costs ${await client.describeTokenAmount(token, amount)}, ${held}.`;
  }, [topic.id]);
  const save = async (field: Fields): Promise<void> => {
    await client.setTopicMessageFee(topic.id, field('token') || 'native', field('amount'));
    if (field('timeout')) await client.enableEscrow(topic.id, Number(field('timeout')));
    else if (await client.isEscrowEnabled(topic.id)) await client.disableEscrow(topic.id);
  };
  const change = wallet?.address === topic.owner && (
    <FormButton label="Set the price" submit="Save" onSubmit={save}>
      <Field label="Amount" hint="In whole tokens. 0 makes messages free.">
        <input name="amount" required inputMode="decimal" placeholder="0.01" />
      </Field>
      <Field label="Token" hint="An ERC-20's address, or nothing for the chain's coin.">
        <input name="token" spellcheck={false} />
      </Field>
      <Field label="Escrow">
        <select name="timeout">
          <option value="">None: pay me at once</option>
          {TIMEOUTS.map((seconds) => (
            <option key={seconds} value={seconds}>
              Refundable after {formatTimeout(seconds)} with no answer
            </option>
          ))}
        </select>
      </Field>
    </FormButton>
  );
  return (
    <Section title="Price" actions={change}>
      <Loaded load={load}>{(price) => <p>{price}</p>}</Loaded>
    </Section>
  );
}

/** @param loadedAt When the chain told the time left, by `performance.now`: this machine's date may be wrong. */
function Deposit({
  topic,
  deposit,
  loadedAt,
}: {
  topic: Topic;
  deposit: EnrichedDeposit;
  loadedAt: number;
}): JSX.Element {
  const { client, wallet } = useVisit();
  useTicks(1000);
  const { id, sender, message, hasResponse, formattedAmount, txHash } = deposit;
  const left = Math.max(0, deposit.remainingSeconds - Math.floor((performance.now() - loadedAt) / 1000));
  const isOwner = wallet?.address === topic.owner;
  const answer = (field: Fields): Promise<unknown> =>
    client.respondAndRelease(topic.id, { text: field('text') }, [id], { replyTo: txHash ?? undefined });
  return (
    <article class="message">
      <Avatar address={sender} />
      <div class="grow">
        <header>
          <Person appId={topic.applicationId} address={sender} />
          <strong>{formattedAmount}</strong>
          <span class={`tag ${hasResponse ? 'good' : left > 0 ? 'warn' : 'bad'}`} role="timer">
            {hasResponse ? 'Answered' : left > 0 ? `${formatTimeout(left)} left` : 'Expired'}
          </span>
        </header>
        {message ? <Body message={message} /> : <p class="muted">The endpoint no longer has this message.</p>}
        {isOwner && !hasResponse && left > 0 && (
          <Form class="editor" submit="Reply and collect" onSubmit={answer}>
            <textarea
              name="text"
              rows={1}
              required
              dir="auto"
              aria-label={`Answer to deposit ${id}`}
              placeholder="Write the answer"
            />
          </Form>
        )}
        {isOwner && hasResponse && (
          <ActionButton class="primary" label="Collect" action={() => client.releaseDeposit(id)} />
        )}
        {wallet?.address === sender && !hasResponse && left === 0 && (
          <ActionButton class="primary" label="Take the refund" action={() => client.claimRefund(id)} />
        )}
      </div>
    </article>
  );
}

export function Escrow({ topic }: { topic: Topic }): JSX.Element {
  const { client } = useVisit();
  const inbox = useLive(
    async () => ({ deposits: await client.getEscrowInbox(topic.id), loadedAt: performance.now() }),
    [topic.id],
  );
  return (
    <div class="page">
      <Price topic={topic} />
      <Section title="Inbox">
        <Loaded load={inbox}>
          {({ deposits, loadedAt }) =>
            deposits.length === 0 ? (
              <p class="muted">No deposits are waiting. Paid messages wait here until they are answered or refunded.</p>
            ) : (
              deposits.map((deposit) => <Deposit key={deposit.id} {...{ topic, deposit, loadedAt }} />)
            )
          }
        </Loaded>
      </Section>
    </div>
  );
}
