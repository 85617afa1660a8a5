import pg from "pg";
import { messageOf, StoreError } from "../queue/errors.ts";
import { readMigrations, sql } from "./sql.ts";

const CONNECT_MS = 4_000;
/** A request waits this long for a database that has gone silent. */
const READ_MS = 5_000;
const WRITE_MS = 30_000;
const MIGRATION_MS = 3_600_000;
/** After a read has waited in vain, reads fail at once for this long. One request may make hundreds of them. */
const SILENCE_MS = 3_000;
const MISSING_TABLE_OR_SCHEMA = ["42P01", "3F000"];

export type Query = <Row extends pg.QueryResultRow>(text: string, values?: unknown[]) => Promise<pg.QueryResult<Row>>;

/** PostgreSQL's code for an error, if it sent one. */
export function sqlStateOf(error: unknown): string {
  const cause = error instanceof StoreError ? error.cause : error;
  return (cause instanceof pg.DatabaseError && cause.code) || "";
}

const withTimeout =
  (client: pg.Pool | pg.PoolClient, query_timeout: number): Query =>
  (text, values) =>
    client.query({ text, values, query_timeout } as pg.QueryConfig);

/**
 * A pool of connections to a database whose schema is up to date. It connects and migrates on first use, so a process
 * starts without the database. Every failure is a StoreError `unavailable`.
 */
export class Database {
  private readonly pool: pg.Pool;
  private silence: { until: number; error: unknown } | undefined;
  private migrated: Promise<void> | undefined;

  constructor(url: string) {
    this.pool = new pg.Pool({
      connectionString: url,
      fallback_application_name: "calc-engine",
      max: 5,
      connectionTimeoutMillis: CONNECT_MS,
      keepAlive: true,
      allowExitOnIdle: true,
    });
    // A lost connection fails its next query, which reports it. Without listeners it would end the process.
    this.pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  }

  async read<Row extends pg.QueryResultRow>(text: string, values?: unknown[], timeoutMs = READ_MS): Promise<Row[]> {
    const startedAt = Date.now();
    if (this.silence && startedAt < this.silence.until) throw this.silence.error;
    try {
      return (await this.whenMigrated(() => withTimeout(this.pool, timeoutMs)<Row>(text, values))).rows;
    } catch (error) {
      if (Date.now() - startedAt > SILENCE_MS) this.silence = { until: Date.now() + SILENCE_MS, error };
      throw error;
    }
  }

  write<T>(work: (query: Query) => Promise<T>): Promise<T> {
    return this.whenMigrated(() => this.inTransaction(WRITE_MS, work));
  }

  close(): void {
    this.pool.end().catch(() => {});
  }

  private async whenMigrated<T>(work: () => Promise<T>): Promise<T> {
    try {
      this.migrated ??= this.migrate().catch((error) => {
        this.migrated = undefined;
        throw error;
      });
      await this.migrated;
      return await work();
    } catch (cause) {
      // The database was replaced by an empty one.
      if (MISSING_TABLE_OR_SCHEMA.includes(sqlStateOf(cause))) this.migrated = undefined;
      // Node reports a host with several addresses as an AggregateError without a message.
      const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
      throw Object.assign(new StoreError("unavailable", `The archive is not available (${reason}).`), { cause });
    }
  }

  private async inTransaction<T>(timeoutMs: number, work: (query: Query) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    const query = withTimeout(client, timeoutMs);
    try {
      await query(sql("begin"));
      const result = await work(query);
      await query("COMMIT");
      client.release();
      return result;
    } catch (error) {
      // Closing the connection rolls back, and works whatever state it is in.
      client.release(true);
      throw error;
    }
  }

  private async migrate(): Promise<void> {
    const migrations = readMigrations();
    const newest = migrations[migrations.length - 1].version;
    const readVersion = async (query: Query): Promise<number> => {
      const { version } = (await query<{ version: number }>(sql("read-version"))).rows[0];
      if (version > newest) throw new Error(`its schema has version ${version}, and this release knows ${newest}`);
      return version;
    };
    try {
      // Usually there is nothing to do, and then no lock and no right to create tables is needed.
      if ((await readVersion(withTimeout(this.pool, READ_MS))) === newest) return;
    } catch (error) {
      if (!MISSING_TABLE_OR_SCHEMA.includes(sqlStateOf(error))) throw error;
    }
    await this.inTransaction(MIGRATION_MS, async (query) => {
      await query(sql("prepare-migrations"));
      const applied = await readVersion(query);
      for (const { version, text } of migrations.filter((migration) => migration.version > applied)) {
        await query(text);
        await query(sql("record-migration"), [version]);
      }
    });
  }
}
