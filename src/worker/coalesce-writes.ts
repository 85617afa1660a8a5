import { Cluster } from "ioredis";
import type { RedisClient } from "../queue/connection.ts";

/**
 * Sends the commands of one turn of the event loop in one write. Jobs end in groups, and a system call for each
 * command is a large part of a light job's cost, here and in Redis. No command waits for a later turn.
 */
export function coalesceWrites(redis: RedisClient): void {
  // A cluster client has no one socket.
  if (redis instanceof Cluster) return;
  const send = redis.sendCommand.bind(redis);
  redis.sendCommand = (...args) => {
    const socket = redis.stream;
    if (socket && !socket.writableCorked) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    return send(...args);
  };
}
