import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { programRuntime } from "../../src/service/embedded-redis/program-runtime.ts";
import { findOnPath, findRedisPrograms } from "../../src/service/embedded-redis/provision.ts";
import { freePort, startRedis, type TestRedis } from "./redis.ts";

/** These servers reach one another over loopback, which containers cannot. */
const programs = findRedisPrograms();
export const canRunTopologies = programs !== undefined;
export const canRunTls = canRunTopologies && findOnPath("openssl") !== undefined;

const start: typeof startRedis = (options) => startRedis({ ...options, runtime: programs && programRuntime(programs) });
const stopAll = async (servers: TestRedis[]) => void (await Promise.all(servers.map((server) => server.stop())));

export const until = <T>(check: () => T | Promise<T>) => vi.waitUntil(check, { timeout: 60_000, interval: 50 });

/** Stops the servers when the test ends. */
export async function started<T extends { stop(): Promise<void> }>(starting: Promise<T>) {
  const server = await starting;
  onTestFinished(() => server.stop());
  return server;
}

/** A self-signed certificate for loopback, which is its own authority. */
export function certificateForTest() {
  const folder = mkdtempSync(join(tmpdir(), "calc-engine-tls-"));
  const [file, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=localhost";
  const names = ["-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1"];
  // An unpacked openssl has no settings file of its own.
  writeFileSync(join(folder, "openssl.cnf"), "[req]\ndistinguished_name = name\n[name]\n");
  const files = ["-config", "openssl.cnf", "-keyout", key, "-out", file];
  execFileSync("openssl", [...request.split(" "), ...names, ...files], { cwd: folder, stdio: "pipe" });
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return { file, key };
}

type Certificate = ReturnType<typeof certificateForTest>;

interface Node extends TestRedis {
  /** The TLS port if there is one. The plain port stays open for the test's own redis-cli. */
  clientPort: number;
}

export async function startNode(config: string[], certificate?: Certificate, args?: string[]): Promise<Node> {
  if (!certificate) {
    const server = await start({ config, args });
    return { ...server, clientPort: server.port };
  }
  const clientPort = await freePort();
  const tls = [
    `tls-port ${clientPort}`,
    `tls-cert-file "${certificate.file}"`,
    `tls-key-file "${certificate.key}"`,
    `tls-ca-cert-file "${certificate.file}"`,
    "tls-auth-clients no",
    "tls-replication yes",
  ];
  return { ...(await start({ config: [...config, ...tls], args })), clientPort };
}

/** A master, its replica and one sentinel, which has a password of its own. */
export async function startSentinel(certificate?: Certificate) {
  const master = await startNode(["repl-diskless-sync-delay 0"], certificate);
  const replica = await startNode([`replicaof 127.0.0.1 ${master.clientPort}`], certificate);
  await until(async () => (await replica.cli("info", "replication")).includes("master_link_status:up"));
  const config = [
    "requirepass watch+word",
    `sentinel monitor calc 127.0.0.1 ${master.clientPort} 1`,
    "sentinel down-after-milliseconds calc 2000",
    "sentinel failover-timeout calc 5000",
  ];
  const sentinel = await startNode(config, certificate, ["--sentinel"]);
  const ask = (...args: string[]) => sentinel.cli("--no-auth-warning", "-a", "watch+word", "sentinel", ...args);
  await until(async () => /master-link-status\nok/.test(await ask("replicas", "calc")));
  // The first sentinel named is down, as one may be in production.
  const hosts = `127.0.0.1:${await freePort()},127.0.0.1:${sentinel.clientPort}`;
  return {
    url: `${certificate ? "rediss" : "redis"}+sentinel://${hosts}/calc/2?sentinelPassword=watch+word`,
    master,
    replica,
    stop: () => stopAll([sentinel, master, replica]),
  };
}

/** Three masters that share the slots evenly. */
export async function startCluster(certificate?: Certificate) {
  const nodes: Node[] = [];
  let firstBusPort = 0;
  for (const [first, last] of [
    [0, 5460],
    [5461, 10922],
    [10923, 16383],
  ]) {
    const busPort = await freePort();
    const config = ["cluster-enabled yes", `cluster-port ${busPort}`, `tls-cluster ${certificate ? "yes" : "no"}`];
    const node = await startNode(config, certificate);
    await node.cli("cluster", "addslotsrange", first, last);
    if (nodes.length === 0) firstBusPort = busPort;
    else await node.cli("cluster", "meet", "127.0.0.1", nodes[0].clientPort, firstBusPort);
    nodes.push(node);
  }
  for (const node of nodes) await until(async () => (await node.cli("cluster", "info")).includes("cluster_state:ok"));
  const hosts = nodes.slice(0, 2).map((node) => `127.0.0.1:${node.clientPort}`);
  return { url: `${certificate ? "rediss" : "redis"}+cluster://${hosts.join(",")}`, nodes, stop: () => stopAll(nodes) };
}
