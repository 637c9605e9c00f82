import type { JSX } from 'preact';

const PATHS = {
  back: 'M10 3 5 8l5 5',
  check: 'm3 8.5 3.5 3.5L13 4.5',
  close: 'm4 4 8 8m0-8-8 8',
  hash: 'M6.5 2.5 5 13.5m6-11-1.5 11M3 6h10.5M2.5 10H13',
  lock: 'M3.5 7h9v6.5h-9zm2 0V5a2.5 2.5 0 0 1 5 0v2',
  megaphone: 'M2.5 6.5v3h3l7 3.5V3l-7 3.5zm3 3v3.5',
  plus: 'M8 3v10M3 8h10',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
