import { isIPv6 } from "node:net";

export interface RedisHost {
  host: string;
  port: number;
}

export interface RedisAddress {
  topology: "single" | "sentinel" | "cluster";
  tls: boolean;
  /** The server, the sentinels, or the cluster nodes to ask first. */
  hosts: RedisHost[];
  db: number;
  username?: string;
  password?: string;
  masterName?: string;
  sentinelUsername?: string;
  sentinelPassword?: string;
}

const URL_PARTS = /^(rediss?)(?:\+(sentinel|cluster))?:\/\/([^/?#]*)([^?#]*)(?:\?([^#]*))?(#.*)?$/is;
const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([\w.-]+))(?::(\d+))?$/;
const ESCAPE_HINT = "In a user name or password, write / as %2F, ? as %3F, # as %23, @ as %40, & as %26 and % as %25.";

/** No message quotes the URL: in a malformed one, any part may be the password. */
function invalid(reason: string): Error {
  return new Error(`The Redis URL ${reason}`);
}

export function parseRedisUrl(url: string): RedisAddress {
  const parts = URL_PARTS.exec(url.trim());
  if (!parts) {
    throw invalid(
      "must start with redis://, redis+sentinel:// or redis+cluster:// (rediss in place of redis for TLS).",
    );
  }
  const [, scheme, variant, authority, path, query = "", fragment] = parts;
  if (fragment !== undefined || `${path}${query}`.includes("@")) {
    throw invalid(`has a reserved character out of place. ${ESCAPE_HINT}`);
  }
  const topology = (variant?.toLowerCase() ?? "single") as RedisAddress["topology"];
  const at = authority.lastIndexOf("@");
  const hosts = authority
    .slice(at + 1)
    .split(",")
    .map((host) => parseHost(host, topology === "sentinel" ? 26379 : 6379));
  if (topology === "single" && hosts.length > 1) {
    throw invalid("names several hosts. Start it with redis+sentinel:// or redis+cluster://.");
  }
  return {
    topology,
    tls: scheme.toLowerCase() === "rediss",
    hosts,
    ...parseCredentials(authority.slice(0, Math.max(at, 0))),
    ...parsePath(path, topology),
    ...parseOptions(query, topology),
  };
}

/** The URL as it may be logged: rebuilt from its parts, without passwords. */
export function redactUrl(url: string): string {
  let address: RedisAddress;
  try {
    address = parseRedisUrl(url);
  } catch {
    return "(invalid Redis URL)";
  }
  const { topology, tls, hosts, username, password, masterName, db } = address;
  const scheme = `${tls ? "rediss" : "redis"}${topology === "single" ? "" : `+${topology}`}`;
  const credentials = username || password ? `${encodeURIComponent(username ?? "")}:***@` : "";
  const authority = hosts.map(({ host, port }) => `${isIPv6(host) ? `[${host}]` : host}:${port}`).join(",");
  const path = `${masterName ? `/${encodeURIComponent(masterName)}` : ""}${db ? `/${db}` : ""}`;
  return `${scheme}://${credentials}${authority}${path}`;
}

function parseHost(text: string, defaultPort: number): RedisHost {
  const [, ipv6, name, portText] = HOST_AND_PORT.exec(text) ?? [];
  if (ipv6 ? !isIPv6(ipv6) : !name) throw invalid("needs each host as name, name:port or [IPv6 address]:port.");
  const port = portText ? Number(portText) : defaultPort;
  if (port < 1 || port > 65535) throw invalid("has a port outside 1 to 65535.");
  return { host: ipv6 ?? name, port };
}

/** Text without a colon is a password, as redis-cli reads it. */
function parseCredentials(text: string): Pick<RedisAddress, "username" | "password"> {
  const colon = text.indexOf(":");
  const username = decode(text.slice(0, Math.max(colon, 0)));
  const password = decode(text.slice(colon + 1));
  return { ...(username && { username }), ...(password && { password }) };
}

function parsePath(path: string, topology: RedisAddress["topology"]): Pick<RedisAddress, "db" | "masterName"> {
  const segments = path.split("/").filter(Boolean).map(decode);
  const masterName = topology === "sentinel" ? segments.shift() : undefined;
  if (topology === "sentinel" && !masterName) {
    throw invalid("needs the master's name after the sentinels, as in redis+sentinel://host:26379/mymaster.");
  }
  const [db = "0", ...rest] = segments;
  if (!/^\d{1,9}$/.test(db) || rest.length > 0) throw invalid("may end only in a database number, as in /2.");
  if (topology === "cluster" && Number(db) !== 0) throw invalid("names a database, but a cluster has only database 0.");
  return { db: Number(db), ...(masterName && { masterName }) };
}

function parseOptions(query: string, topology: RedisAddress["topology"]) {
  const options: Pick<RedisAddress, "sentinelUsername" | "sentinelPassword"> = {};
  // Not URLSearchParams, which would turn a + in a password into a space.
  for (const pair of query.split("&").filter(Boolean)) {
    const [name, ...value] = pair.split("=");
    if (topology !== "sentinel" || (name !== "sentinelUsername" && name !== "sentinelPassword")) {
      throw invalid("has an unknown option. The only ones are sentinelUsername and sentinelPassword, for Sentinel.");
    }
    options[name] = decode(value.join("="));
  }
  return options;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalid(`has a % that starts no escape. ${ESCAPE_HINT}`);
  }
}
