import type { Store } from "./store.ts";

/** The scripts use commands that came with this version, such as RPOP with a count. */
export const OLDEST_REDIS = "6.2";

export function isSupportedRedis(version: string): boolean {
  return version.localeCompare(OLDEST_REDIS, "en", { numeric: true }) >= 0;
}

/** Why this Redis cannot be used. Undefined if it can, or does not give its version. */
export async function findVersionFault({ redis }: Store): Promise<string | undefined> {
  const version = /^redis_version:([\d.]+)/m.exec(await redis.info("server").catch(() => ""))?.[1];
  if (!version || isSupportedRedis(version)) return undefined;
  return `Redis ${version} is too old: calc-engine needs Redis ${OLDEST_REDIS} or later, or Valkey. Upgrade the server.`;
}
