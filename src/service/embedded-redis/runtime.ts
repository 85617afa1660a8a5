export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

export const CONFIG_FILE = "redis.conf";
export const LOG_FILE = "redis.log";
/** Arguments for sh: run the command that follows, so that only this user can read the files it creates. */
export const EXEC_PRIVATELY = ["-c", 'umask 077; exec "$@"', "sh"];

export interface RedisProcess {
  /** A process of this user that lives as long as the server does. */
  pid: number;
  isRunning(): boolean;
  /** Resolves once the server has gone. On SIGTERM it first syncs its append-only file. */
  kill(signal: "SIGTERM" | "SIGKILL"): Promise<void>;
}

/** A way to run Redis on this machine: a program or a container. */
export interface RedisRuntime {
  /** Starts a server in `folder`, from the CONFIG_FILE there. It ignores Ctrl-C and ends with this process. */
  launch(folder: string, port: number, args?: string[]): Promise<RedisProcess>;
  /** Runs redis-cli against a server that `launch` started. */
  cli(port: number, args: string[]): Promise<string>;
}
