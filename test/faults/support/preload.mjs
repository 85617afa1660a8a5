// Loaded into the product's processes and threads through NODE_OPTIONS, so that the product needs no test hooks.
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread } from "node:worker_threads";

const { FAULT_FOLDER, FAULT_AT_SCRIPT } = process.env;
const JOURNAL = join(FAULT_FOLDER, "journal");
const parse = JSON.parse;

function note(name) {
  appendFileSync(JOURNAL, `${JSON.stringify({ name, pid: process.pid })}\n`);
}

function timesNoted(name) {
  return readFileSync(JOURNAL, "utf8").split(`"name":${JSON.stringify(name)},`).length - 1;
}

const isReleased = (name) => existsSync(join(FAULT_FOLDER, `release-${name}`));
const block = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

const ACTIONS = {
  throw() {
    throw new Error("a passing fault");
  },
  exitThread: () => process.exit(1),
  killProcess() {
    process.kill(process.pid, "SIGKILL");
    block(Infinity);
  },
  /** Never yields, and leaves a mark every 20 ms for as long as it lives. */
  spin(name) {
    for (;;) {
      for (const until = Date.now() + 20; Date.now() < until; );
      note(`${name} alive`);
    }
  },
  /** Blocks until the test releases it. */
  hold(name) {
    while (!isReleased(name)) block(10);
  },
};

/** A request's outcome may be `fault <action> <stage> <times> <name>`. */
async function injectIntoCalculations() {
  const { PROGRESS } = await import("../../../dist/worker/tasks.js");
  let fault;
  function enter(stage) {
    const [, action, faultStage, times, name] = fault ?? [];
    if (stage !== faultStage) return;
    note(name);
    if (timesNoted(name) <= Number(times)) ACTIONS[action](name);
  }
  JSON.parse = (...args) => {
    const value = parse(...args);
    if (typeof value?.outcome === "string" && value.outcome.startsWith("fault ")) {
      fault = value.outcome.split(" ");
      enter("decode");
    }
    return value;
  };
  // A thread announces each stage in shared memory.
  const store = Atomics.store;
  Atomics.store = (array, index, value) => {
    const stored = store(array, index, value);
    if (PROGRESS[value] === "decode") fault = undefined;
    else enter(PROGRESS[value]);
    return stored;
  };
}

/** FAULT_AT_SCRIPT is `kill|pause before|after <script> [<nth call>]`. */
async function injectIntoRedisScripts() {
  const [action, moment, script, nth = 1] = FAULT_AT_SCRIPT.split(" ");
  const { Redis } = await import("ioredis");
  const { defineCommand } = Redis.prototype;
  let calls = 0;
  async function strike() {
    note(FAULT_AT_SCRIPT);
    if (action === "kill") ACTIONS.killProcess();
    while (!isReleased(FAULT_AT_SCRIPT)) await sleep(10);
  }
  Redis.prototype.defineCommand = function (name, definition) {
    defineCommand.call(this, name, definition);
    // BullMQ adds its version to a script's name.
    if (name.split(":")[0] !== script) return;
    for (const method of [name, `${name}Buffer`]) {
      const send = this[method];
      this[method] = async function (...args) {
        const isChosen = ++calls === Number(nth);
        if (isChosen && moment === "before") await strike();
        const reply = await send.apply(this, args);
        if (isChosen && moment === "after") await strike();
        return reply;
      };
    }
  };
}

if (!isMainThread) await injectIntoCalculations();
else if (FAULT_AT_SCRIPT) await injectIntoRedisScripts();
