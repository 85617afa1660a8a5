import { readFile } from "node:fs/promises";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { LOOPBACK } from "./ports.ts";
import { LOG_FILE, type RedisProcess } from "./runtime.ts";

/** Polls `isUp` until it holds. If the server exits first, the error quotes the end of its log. */
export async function waitForServer(server: RedisProcess, folder: string, isUp: () => Promise<boolean>): Promise<void> {
  while (server.isRunning()) {
    if (await isUp()) return;
    await sleep(20);
  }
  const logFile = join(folder, LOG_FILE);
  const lines = (await readFile(logFile, "utf8").catch(() => "")).trim().split("\n");
  throw new Error(`Redis stopped while starting. ${logFile} ends:\n${lines.slice(-3).join("\n")}`);
}

/** The server's answer to PING, such as +PONG or -LOADING; empty if there is none. */
export function ping(port: number, password?: string): Promise<string> {
  const commands = password ? [`AUTH ${password}`, "PING"] : ["PING"];
  return new Promise((resolve) => {
    let received = "";
    const socket = connect({ port, host: LOOPBACK, timeout: 2000 });
    socket.write(`${commands.join("\r\n")}\r\n`);
    socket.on("data", (chunk) => {
      received += chunk;
      const lines = received.split("\r\n");
      if (lines.length <= commands.length) return;
      resolve(lines[commands.length - 1]);
      socket.destroy();
    });
    socket.on("timeout", () => socket.destroy());
    socket.on("error", () => {});
    socket.on("close", () => resolve(""));
  });
}
