import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/** The network between the product and a test's Redis, on loopback. */
export async function startProxy(redisPort: number) {
  const sockets = new Set<Socket>();
  let frozen = false;
  let trap: { text: string; sprung: () => void } | undefined;

  const server = createServer({ noDelay: true }, (client) => {
    const redis = connect({ host: "127.0.0.1", port: redisPort, noDelay: true });
    let doomed: typeof trap;
    client.on("data", (chunk) => {
      if (frozen) return;
      if (trap && chunk.includes(trap.text)) [doomed, trap] = [trap, undefined];
      redis.write(chunk);
    });
    redis.on("data", (chunk) => {
      if (frozen) return;
      if (!doomed) return void client.write(chunk);
      client.destroy();
      doomed.sprung();
    });
    for (const socket of [client, redis]) {
      sockets.add(socket);
      socket.on("error", () => {});
      socket.on("close", () => {
        sockets.delete(socket);
        client.destroy();
        redis.end();
      });
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  function cut() {
    for (const socket of sockets) socket.destroy();
  }
  onTestFinished(() => {
    server.close();
    cut();
  });

  return {
    url: `redis://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cut,
    /** Redis runs the next command that holds `text`, and the connection is cut before the answer. */
    loseAnswerTo: (text: string) => new Promise<void>((sprung) => (trap = { text, sprung })),
    /** Connections stay open and new ones are accepted, but nothing passes. */
    freeze() {
      frozen = true;
    },
    thaw() {
      frozen = false;
      cut();
    },
  };
}
