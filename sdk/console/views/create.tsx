import type { JSX } from 'preact';
import type { Application } from '../../messaging/apps';
import { useOnce } from '../hooks';
import { ACCESS } from '../parts/access';
import { Field, type Fields, FormButton } from '../parts/controls';
import { appLink, topicLink } from '../route';
import { useVisit } from '../visit';

function NameAndDescription(): JSX.Element {
  return (
    <>
      <Field label="Name">
        <input name="name" required />
      </Field>
      <Field label="Description">
        <input name="description" />
      </Field>
    </>
  );
}

export function NewApp(): JSX.Element {
  const { client } = useVisit();
  const create = async (field: Fields): Promise<void> => {
    const { appId } = await client.createApplication(
      field('name'),
      field('description'),
      field('url'),
      field('open') !== '',
    );
    location.hash = appLink(appId);
  };
  return (
    <FormButton label="New app" icon="plus" class="quiet" submit="Create" onSubmit={create}>
      <NameAndDescription />
      <Field label="Website">
        <input name="url" inputMode="url" />
      </Field>
      <label class="choice">
        <input type="checkbox" name="open" /> Anyone may create topics
      </label>
    </FormButton>
  );
}

export function NewTopic({ app }: { app: Application }): JSX.Element {
  const { client } = useVisit();
  const { topicCreationFeeToken: feeToken, topicCreationFeeAmount: maxFee } = app;
  const fee = useOnce(() => client.describeTokenAmount(feeToken, maxFee), [feeToken, maxFee]).value;
  const create = async (field: Fields): Promise<void> => {
    // Never more than the button said.
    const cap = { feeToken, maxFee: fee === undefined ? 0n : maxFee };
    const { topicId } = await client.createTopic(app.id, field('name'), field('description'), field('access'), cap);
    location.hash = topicLink(app.id, topicId);
  };
  return (
    <FormButton
      label="New topic"
      icon="plus"
      submit={maxFee > 0n && fee ? `Pay ${fee} and create` : 'Create'}
      onSubmit={create}
    >
      <NameAndDescription />
      <fieldset>
        <legend>Access</legend>
        {Object.entries(ACCESS).map(([level, { label, meaning }]) => (
          <label key={level} class="choice">
            <input type="radio" name="access" value={level} defaultChecked={level === '0'} />
            {label} <span class="muted">{meaning}</span>
          </label>
        ))}
      </fieldset>
    </FormButton>
  );
}
