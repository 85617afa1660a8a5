import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { CONFIG_FILE, EXEC_PRIVATELY, LOG_FILE, type RedisProcess, type RedisRuntime } from "./runtime.ts";

export interface RedisPrograms {
  server: string;
  cli: string;
}

export function programRuntime(programs: RedisPrograms): RedisRuntime {
  return {
    launch: (folder, _port, args = []) => launch(programs.server, folder, args),
    async cli(port, args) {
      const { stdout } = await promisify(execFile)(programs.cli, ["-p", String(port), ...args], { maxBuffer: 2 ** 28 });
      return stdout;
    },
  };
}

async function launch(program: string, folder: string, args: string[]): Promise<RedisProcess> {
  const logFile = openSync(join(folder, LOG_FILE), "a", 0o600);
  // Detached, so that the terminal's Ctrl-C does not take Redis from under jobs that are still finishing.
  const server = spawn("/bin/sh", [...EXEC_PRIVATELY, program, CONFIG_FILE, ...args], {
    cwd: folder,
    detached: true,
    stdio: ["ignore", logFile, logFile],
  });
  closeSync(logFile);
  if (server.pid === undefined) throw (await once(server, "error"))[0];

  // The pipe closes however this process ends, SIGKILL included, and the watchdog then stops Redis.
  const watchdog = spawn("/bin/sh", ["-c", 'read -r _; kill "$1"', "redis-watchdog", String(server.pid)], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  const exited = once(server, "exit").then(() => void watchdog.kill("SIGKILL"));
  return {
    pid: server.pid,
    isRunning: () => server.exitCode === null && server.signalCode === null,
    kill(signal) {
      server.kill(signal);
      return exited;
    },
  };
}
