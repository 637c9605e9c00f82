type Cell = string | number | bigint | boolean | null | undefined;

function show(cell: Cell): string {
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  return cell === null || cell === undefined || cell === '' ? '-' : String(cell);
}

/** Rows in aligned columns. */
export function columns(rows: Cell[][]): string {
  const cells = rows.map((row) => row.map(show));
  const widths = cells[0]?.map((_, at) => cells.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0)) ?? [];
  return cells
    .map((row) =>
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function table(header: string[], rows: Cell[][], whenEmpty: string): string {
  return rows.length === 0 ? whenEmpty : columns([header, ...rows]);
}

/** One labelled value to a line. */
export function details(fields: Record<string, Cell>): string {
  return columns(Object.entries(fields).map(([label, value]) => [`${label}:`, value]));
}

/** What a write did, and the transaction that did it. */
export function done(what: string, { txHash, blockNumber }: { txHash: string; blockNumber: number | null }): string {
  return `${what}\nTransaction ${txHash}, ${blockNumber === null ? 'not mined yet' : `block ${blockNumber}`}`;
}

/** A chain timestamp in local time: `2026-12-21 14:05:09`. */
export function localTime(seconds: number): string {
  const date = new Date(seconds * 1000);
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return Number.isNaN(shifted.getTime()) ? String(seconds) : shifted.toISOString().slice(0, 19).replace('T', ' ');
}

const PREVIEW_LENGTH = 60;

/** The start of a text, on one line, for a table. */
export function preview(text: string): string {
  const line = text.slice(0, 4 * PREVIEW_LENGTH).replace(/\s+/g, ' ');
  return line.length > PREVIEW_LENGTH ? `${line.slice(0, PREVIEW_LENGTH - 1).replace(/\p{Surrogate}$/u, '')}…` : line;
}
