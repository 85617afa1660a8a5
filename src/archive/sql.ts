import { readdirSync, readFileSync } from "node:fs";

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), "utf8");
const queries = new Map<string, string>();

/** The text of `queries/<name>.sql`. */
export function sql(name: string): string {
  if (!queries.has(name)) queries.set(name, read(`./queries/${name}.sql`));
  return queries.get(name) as string;
}

/** The files in `migrations/`, which are named `001-...sql`, in order. One that has been released never changes. */
export function readMigrations(): { version: number; text: string }[] {
  return readdirSync(new URL("./migrations", import.meta.url))
    .sort()
    .map((file) => ({ version: Number.parseInt(file, 10), text: read(`./migrations/${file}`) }));
}
