import { readFileSync } from "node:fs";
import type { Store } from "./store.ts";

type Argument = string | number | Buffer;
type Command = (prefix: string, ...args: Argument[]) => Promise<unknown>;
export type Script<Reply> = (store: Store, ...args: Argument[]) => Promise<Reply>;

/** Every script gets the key prefix as its one key, which also routes it to the right node of a cluster. */
const PRELUDE = `
local call = redis.call
local prefix = KEYS[1] .. ":"
local clock = call("TIME")
local nowMicroseconds = clock[1] * 1000000 + clock[2]
local now = math.floor(nowMicroseconds / 1000)

-- At maxmemory, Redis rejects a script only at its first write. This no-op DEL is allowed, so the writes after it go
-- through and accepted jobs can finish.
local function allowWritesWhenFull()
  call("DEL", prefix .. "nothing")
end
`;

/** An atomic step in Redis. A client may send it again after a cut connection, so it must be safe to repeat. */
export function defineScript<Reply>(name: string, lua: string, replyAs: "text" | "bytes" = "text"): Script<Reply> {
  const commandName = `calc-${name}`;
  const method = replyAs === "bytes" ? `${commandName}Buffer` : commandName;
  return ({ redis, prefix }, ...args) => {
    const commands = redis as unknown as Record<string, Command>;
    if (!commands[method]) redis.defineCommand(commandName, { numberOfKeys: 1, lua: PRELUDE + lua });
    return commands[method](prefix, ...args) as Promise<Reply>;
  };
}

/** The text of a Lua file, named relative to the module that uses it: `readLua("./end-job.lua", import.meta.url)`. */
export function readLua(file: string, moduleUrl: string): string {
  return readFileSync(new URL(file, moduleUrl), "utf8");
}
