import { randomBytes, randomUUID } from 'node:crypto';
import { Pool, type QueryResultRow } from 'pg';
import { AntennaError, invalidInput, messageOf } from '../../core/errors';
import { printable } from '../../core/text';
import type { SignInStore } from '../auth/sign-in/store';
import { type Hex, asBuffer } from '../bytes';
import type { BlockLog } from '../producer/producer';

/** Raise it whenever a table changes. */
const FORMAT = 1;
const TIMEOUT_MS = 4000;
const PAGE_BLOCKS = 32;
const PAGE_TRANSACTIONS = 1000;

// One string is one transaction. The lock keeps nodes that start together from racing to make a table.
const SCHEMA = `
  SELECT pg_advisory_xact_lock(hashtext('antenna'));
  CREATE TABLE IF NOT EXISTS antenna_settings (name text PRIMARY KEY, value text NOT NULL);
  CREATE TABLE IF NOT EXISTS antenna_blocks (number bigint PRIMARY KEY, hash text NOT NULL, encoded bytea NOT NULL);
  CREATE TABLE IF NOT EXISTS antenna_lease (
    singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton), holder uuid NOT NULL, expires timestamptz NOT NULL);
  CREATE TABLE IF NOT EXISTS antenna_transactions (id bigserial PRIMARY KEY, signed bytea NOT NULL);
  CREATE TABLE IF NOT EXISTS antenna_nonces (nonce text PRIMARY KEY, expires bigint NOT NULL);
  CREATE INDEX IF NOT EXISTS antenna_nonces_expires ON antenna_nonces (expires);`;

type LoggedBlock = Parameters<BlockLog['append']>[0];

/** What the nodes of one chain share in PostgreSQL. Each method is one statement, so a frozen node holds no lock. */
export class Database implements BlockLog, SignInStore {
  /** This process, as a holder of the lease. */
  private readonly id = randomUUID();
  private readonly pool: Pool;

  constructor(url: string) {
    if (!/^postgres(ql)?:\/\//.test(url)) {
      throw invalidInput('The PostgreSQL URL is not one.', 'Write it as postgres://USER:PASSWORD@HOST/DATABASE.');
    }
    const timeouts = { connectionTimeoutMillis: TIMEOUT_MS, query_timeout: TIMEOUT_MS };
    // An idle connection that breaks is replaced at the next query.
    this.pool = new Pool({ connectionString: url, max: 6, ...timeouts }).on('error', () => undefined);
  }

  async prepare(): Promise<void> {
    await this.query(SCHEMA);
    const format = Number(await this.settle('format', String(FORMAT)));
    if (format <= FORMAT) return;
    throw new AntennaError(
      'DATA_FORMAT_NEWER',
      `The database has format ${format}, and this version reads ${FORMAT}.`,
      {
        hint: 'Upgrade Antenna.',
      },
    );
  }

  /** Stores a setting unless it has a value, and gives the value that it has. */
  async settle(name: string, value: string): Promise<string> {
    const [row] = await this.query<{ value: string }>(
      'INSERT INTO antenna_settings VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET name = $1 RETURNING value',
      [name, value],
    );
    return row?.value ?? '';
  }

  /** Takes the lease if it is free, or extends it. It runs on the database's clock, so the nodes' clocks may differ. */
  async holdLease(ms: number): Promise<boolean> {
    const held = await this.query(
      `INSERT INTO antenna_lease (holder, expires) VALUES ($1, now() + $2 * interval '1 millisecond')
       ON CONFLICT (singleton) DO UPDATE SET holder = $1, expires = excluded.expires
       WHERE antenna_lease.holder = $1 OR antenna_lease.expires < now() RETURNING 1`,
      [this.id, ms],
    );
    return held.length > 0;
  }

  /** Who has the lease, or had it last. */
  async leaseHolder(): Promise<string | undefined> {
    return (await this.query<{ holder: string }>('SELECT holder FROM antenna_lease'))[0]?.holder;
  }

  async releaseLease(): Promise<void> {
    await this.query(`UPDATE antenna_lease SET expires = '-infinity' WHERE holder = $1`, [this.id]);
  }

  /** The lease only picks who tries. What rules out a fork is the key on the height. */
  async append({ number, hash, encoded }: LoggedBlock): Promise<void> {
    const added = await this.query(
      `INSERT INTO antenna_blocks SELECT $1, $2, $3 FROM antenna_lease WHERE holder = $4 AND expires > now()
       ON CONFLICT DO NOTHING RETURNING 1`,
      [number, hash, asBuffer(encoded), this.id],
    );
    if (added.length > 0) return;
    throw new AntennaError('NOT_LEADER', `The log refused block ${number}: it has one, or the lease has run out.`, {
      hint: 'The node catches up with the log, and goes on if it still leads.',
      retryable: true,
    });
  }

  async height(): Promise<number> {
    return Number((await this.query<{ top: string | null }>('SELECT max(number) AS top FROM antenna_blocks'))[0]?.top);
  }

  async hashAt(number: number): Promise<Hex | undefined> {
    return (await this.query<{ hash: Hex }>('SELECT hash FROM antenna_blocks WHERE number = $1', [number]))[0]?.hash;
  }

  async blocksAfter(number: number): Promise<Uint8Array[]> {
    const text = 'SELECT encoded FROM antenna_blocks WHERE number > $1 ORDER BY number LIMIT $2';
    return (await this.query<{ encoded: Buffer }>(text, [number, PAGE_BLOCKS])).map(({ encoded }) => encoded);
  }

  /** Leaves transactions for the leader. */
  async handOver(transactions: Uint8Array[]): Promise<void> {
    if (transactions.length === 0) return;
    await this.query('INSERT INTO antenna_transactions (signed) SELECT unnest($1::bytea[])', [
      transactions.map(asBuffer),
    ]);
  }

  async takeTransactions(): Promise<Uint8Array[]> {
    const taken = await this.query<{ signed: Buffer }>(
      `WITH taken AS (
         DELETE FROM antenna_transactions WHERE id IN (SELECT id FROM antenna_transactions ORDER BY id LIMIT $1)
         AND EXISTS (SELECT FROM antenna_lease WHERE holder = $2) RETURNING id, signed)
       SELECT signed FROM taken ORDER BY id`,
      [PAGE_TRANSACTIONS, this.id],
    );
    return taken.map(({ signed }) => new Uint8Array(signed));
  }

  secret(): Promise<string> {
    return this.settle('sign-in secret', randomBytes(32).toString('hex'));
  }

  async spend(nonce: string, expiresAt: number): Promise<boolean> {
    const added = await this.query(
      `WITH pruned AS (DELETE FROM antenna_nonces WHERE expires < extract(epoch FROM now())::bigint - 60)
       INSERT INTO antenna_nonces SELECT $1, $2::bigint WHERE $2::bigint >= extract(epoch FROM now())::bigint - 30
       ON CONFLICT DO NOTHING RETURNING 1`,
      [nonce, expiresAt],
    );
    return added.length > 0;
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private async query<Row extends QueryResultRow>(text: string, values?: unknown[]): Promise<Row[]> {
    try {
      return (await this.pool.query<Row>(text, values)).rows;
    } catch (error) {
      const reason = printable(messageOf(error) || 'the connection failed');
      throw new AntennaError('DATABASE_UNAVAILABLE', `PostgreSQL did not carry out a request: ${reason}.`, {
        hint: 'Check postgres_url, and that the server is up.',
        retryable: true,
      });
    }
  }
}
