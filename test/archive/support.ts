import { afterAll, beforeAll, expect, test } from "vitest";
import { findPostgres, query, startPostgres, type TestPostgres } from "../support/postgres.ts";
import { eventually, startSite } from "../support/service.ts";

/** The global set-up has said so if there is no PostgreSQL. */
export const archiveTest = test.runIf(findPostgres());

/** One server for a file's tests. Gives a function that starts a site with a new database on it. */
export function sharePostgres() {
  let postgres: TestPostgres;
  beforeAll(async () => {
    if (findPostgres()) postgres = await startPostgres();
  });
  afterAll(() => postgres?.stop());

  return async function startArchiveSite(env = {}) {
    const url = await postgres.createDatabase();
    const sql = (text: string, values?: unknown[]) => query(url, text, values);
    return {
      ...(await startSite({ env: { DATABASE_URL: url, ...env } })),
      postgres,
      url,
      sql,
      whenRows: (count: number) =>
        eventually(async () => expect(await sql("SELECT count(*)::int FROM calc.runs")).toEqual([{ count }])),
    };
  };
}
