import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useAction } from '../hooks';
import { useVisit } from '../visit';
import { Icon } from './icon';
import { Problem } from './states';

/** Gives a form's field by name, or nothing as empty text. */
export type Fields = (name: string) => string;

export function Field({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <label class="field">
      <bdi>{label}</bdi>
      {children}
      {hint && <small>{hint}</small>}
    </label>
  );
}

interface FormProps {
  submit: string;
  onSubmit: (fields: Fields) => Promise<unknown>;
  class?: string;
  children: ComponentChildren;
}

/** Keeps what was typed until it has gone through. */
export function Form({ submit, onSubmit, children, class: layout = 'stack' }: FormProps): JSX.Element {
  const { run, isBusy, error } = useAction();
  const send = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    const data = new FormData(form);
    const fields: Fields = (name) => ((data.get(name) as string | null) ?? '').trim();
    run(() => onSubmit(fields).then(() => form.reset()));
  };
  return (
    <form class={layout} onSubmit={send} autocomplete="off" aria-busy={isBusy}>
      {children}
      <button class="primary" aria-disabled={isBusy}>
        {submit}
      </button>
      <Problem error={error} />
    </form>
  );
}

export function ActionButton(props: { label: string; class?: string; action: () => Promise<unknown> }): JSX.Element {
  const { run, isBusy, error } = useAction();
  return (
    <>
      <button type="button" class={props.class} aria-disabled={isBusy} onClick={() => run(props.action)}>
        {props.label}
      </button>
      <Problem error={error} />
    </>
  );
}

export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const shown = dialog.current;
    shown?.showModal();
    // Closing it, and not only removing it, gives the focus back.
    return () => shown?.close();
  }, []);
  return (
    <dialog ref={dialog} onClose={onClose} aria-labelledby={titleId}>
      <h2 id={titleId}>{title}</h2>
      {children}
      <button class="quiet close" aria-label="Close" onClick={onClose}>
        <Icon name="close" />
      </button>
    </dialog>
  );
}

/** A button that opens a form in a dialog, or first asks for a wallet. */
export function FormButton({
  label,
  icon,
  class: look,
  onSubmit,
  ...form
}: FormProps & { label: string; icon?: 'plus' }): JSX.Element {
  const { wallet, setChoosingWallet } = useVisit();
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" class={look} onClick={() => (wallet ? setOpen : setChoosingWallet)(true)}>
        {icon && <Icon name={icon} />}
        {label}
      </button>
      {isOpen && (
        <Dialog title={label} onClose={() => setOpen(false)}>
          <Form {...form} onSubmit={(fields) => onSubmit(fields).then(() => setOpen(false))} />
        </Dialog>
      )}
    </>
  );
}

export function Section({
  title,
  actions,
  children,
}: {
  title: string;
  actions?: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {actions}
      </header>
      {children}
    </section>
  );
}
