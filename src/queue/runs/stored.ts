// How a run lies in Redis.
//
// Format 1 is the hash `run:<id>`: a few small fields and the JSON texts. A job ends in this format, which costs least
// to write, and a failure stays in it, because the script that ends a job reads a failure's text.
// Format 2 is a success after packing: the hash keeps the small fields, and `packed-run:<id>` has the texts. Once the
// run is archived that key expires first, and the hash stays as the proof that the job has ended.
import { assertReadable, PACKED_RUN_FORMAT } from "../format.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import type { RunTexts } from "./packing/index.ts";
import { WRITE_RUN_LUA } from "./write-run.ts";

/** A run has `texts` or `packed`, or neither if it has left for the archive. */
export interface StoredRun {
  id: string;
  reopened: boolean;
  /** In microseconds. It differs between the runs of one job, and is 0 until an earlier release's run has been swept. */
  endedAt: number;
  firstCreatedAt: number;
  texts?: RunTexts;
  packed?: Buffer;
}

const read = defineScript<(Buffer | null)[][]>(
  "read-runs",
  `${WRITE_RUN_LUA}
  local names = { "format", "reopened", "endedAt", "createdAt", "firstCreatedAt", "entry", "observed", "standard", "result" }
  local wanted, runs = ARGV[1] == "entry" and 6 or #names, {}
  for i = 2, #ARGV do
    local fields = call("HMGET", runKey(ARGV[i]), unpack(names, 1, wanted))
    runs[i - 1] = { fields[1] and not fields[6] and call("GET", packedKey(ARGV[i])), unpack(fields) }
  end
  return runs`,
  "bytes",
);

/** In the order of `ids`. With `entryOnly`, the other texts of an unpacked run are left empty. */
export async function readStoredRuns(
  store: Store,
  ids: string[],
  entryOnly = false,
): Promise<(StoredRun | undefined)[]> {
  if (ids.length === 0) return [];
  const replies = await read(store, entryOnly ? "entry" : "all", ...ids);
  return replies.map(([packed, ...fields], at) => {
    const [format, reopened, endedAt, createdAt, firstCreatedAt, entry, observed = "", standard = "", result = ""] =
      fields.map((field) => field?.toString());
    if (!format) return undefined;
    assertReadable(format, `Job ${ids[at]}`, PACKED_RUN_FORMAT);
    return {
      id: ids[at],
      reopened: !!reopened,
      endedAt: Number(endedAt ?? 0),
      firstCreatedAt: Number(firstCreatedAt ?? createdAt),
      texts: entry ? { entry, observed, standard, result } : undefined,
      packed: packed ?? undefined,
    };
  });
}
