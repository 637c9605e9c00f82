import type { JSX } from 'preact';

export function Time({ seconds }: { seconds: number }): JSX.Element {
  const date = new Date(seconds * 1000);
  if (Number.isNaN(date.getTime())) return <time>{seconds}</time>;
  const isToday = date.toDateString() === new Date().toDateString();
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString()}>
      {date.toLocaleString(undefined, { dateStyle: isToday ? undefined : 'medium', timeStyle: 'short' })}
    </time>
  );
}
