import { execFile } from "node:child_process";
import { hash } from "node:crypto";
import { promisify } from "node:util";
import type { StartedTestContainer } from "testcontainers";
import { LOOPBACK } from "./ports.ts";
import { CONFIG_FILE, EXEC_PRIVATELY, LOG_FILE, type RedisRuntime } from "./runtime.ts";

const IMAGE = "redis:7.2";

export async function dockerAnswers(): Promise<boolean> {
  try {
    await promisify(execFile)("docker", ["version", "--format", "{{.Server.Version}}"], { timeout: 10_000 });
    return true;
  } catch {
    return false;
  }
}

/** Throws where testcontainers, a development dependency, is not installed, or the image cannot be pulled. */
export async function containerRuntime(): Promise<RedisRuntime> {
  const { GenericContainer, getContainerRuntimeClient, ImageName, Wait } = await import("testcontainers");
  const docker = await getContainerRuntimeClient();
  await docker.image.pull(ImageName.fromString(IMAGE));
  const containers = new Map<number, StartedTestContainer>();

  // withExposedPorts alone publishes a port on every interface.
  class LoopbackContainer extends GenericContainer {
    withLoopbackPort(port: number): this {
      this.withExposedPorts({ container: port, host: port });
      this.hostConfig.PortBindings = { [`${port}/tcp`]: [{ HostIp: LOOPBACK, HostPort: String(port) }] };
      return this;
    }
  }

  return {
    async launch(folder, port, args = []) {
      const reachable = ["--bind", "0.0.0.0", "--protected-mode", "no", "--logfile", LOG_FILE];
      const container = await new LoopbackContainer(IMAGE)
        // Names are unique, which keeps a second server off the folder while a dead process's one awaits removal.
        .withName(`calc-engine-redis-${hash("sha256", folder).slice(0, 16)}`)
        .withLoopbackPort(port)
        .withBindMounts([{ source: folder, target: "/data" }])
        .withUser(`${process.getuid?.() ?? 0}:${process.getgid?.() ?? 0}`)
        .withCommand(["/bin/sh", ...EXEC_PRIVATELY, "redis-server", CONFIG_FILE, ...args, ...reachable])
        .withWaitStrategy(Wait.forListeningPorts())
        .withStartupTimeout(20_000)
        .start();
      containers.set(port, container);
      const handle = docker.container.getById(container.getId());
      // These calls fail if the container has already gone, which is all that they are for.
      const ignore = () => {};
      let running = true;
      const exited = handle
        .wait()
        .then(() => handle.remove())
        .catch(ignore)
        .finally(() => {
          running = false;
        });
      return {
        pid: process.pid,
        isRunning: () => running,
        async kill(signal) {
          await handle.kill({ signal }).catch(ignore);
          await exited;
        },
      };
    },
    async cli(port, args) {
      const container = containers.get(port);
      if (!container) throw new Error(`No Redis container was started on port ${port}.`);
      const { exitCode, stdout, output } = await container.exec(["redis-cli", "-p", String(port), ...args]);
      if (exitCode !== 0) throw new Error(`redis-cli failed: ${output}`);
      return stdout;
    },
  };
}
