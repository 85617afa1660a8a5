import { redactUrl } from "../../queue/connection.ts";
import { closeStore, type Store } from "../../queue/store.ts";
import { connectStore, findRedisUrl, whenConnected } from "../redis.ts";
import type { Settings } from "../settings.ts";

const CONNECT_MS = 5_000;

/** A store whose Redis has answered. The caller closes it. */
export async function openConnectedStore(settings: Settings): Promise<Store> {
  const url = await findRedisUrl(settings);
  const store = connectStore(settings, url, "fail-fast");
  const fault = await whenConnected(store, CONNECT_MS);
  if (!fault) return store;
  closeStore(store);
  throw new Error(`Cannot reach Redis at ${redactUrl(url)}: ${fault}`);
}
