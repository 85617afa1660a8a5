import fc from "fast-check";
import { expect, test } from "vitest";
import { parseRedisUrl, redactUrl } from "../../src/queue/connection.ts";

const single = { topology: "single", tls: false, db: 0 };

test.each([
  ["redis://cache", { ...single, hosts: [{ host: "cache", port: 6379 }] }],
  ["REDIS://[::1]:7000/3/", { ...single, hosts: [{ host: "::1", port: 7000 }], db: 3 }],
  ["redis://secret@h", { ...single, hosts: [{ host: "h", port: 6379 }], password: "secret" }],
  [
    "rediss://calc:p:a@s%2Fs@h:1",
    { ...single, tls: true, hosts: [{ host: "h", port: 1 }], username: "calc", password: "p:a@s/s" },
  ],
  [
    "rediss+sentinel://:pw@a,b:2/main/4?sentinelUsername=watch&sentinelPassword=x+y=",
    {
      topology: "sentinel",
      tls: true,
      hosts: [
        { host: "a", port: 26379 },
        { host: "b", port: 2 },
      ],
      masterName: "main",
      db: 4,
      password: "pw",
      sentinelUsername: "watch",
      sentinelPassword: "x+y=",
    },
  ],
  [
    "redis+cluster://a:1,[fd00::2]",
    {
      ...single,
      topology: "cluster",
      hosts: [
        { host: "a", port: 1 },
        { host: "fd00::2", port: 6379 },
      ],
    },
  ],
])("reads %s", (url, address) => {
  expect(parseRedisUrl(url)).toEqual(address);
});

test.each([
  ["hunter2@localhost:6379", /must start with redis:/],
  ["redis://:hunter2@", /needs each host/],
  ["redis://user:hunter2", /needs each host/],
  ["redis://:hunter2@::1", /\[IPv6 address]/],
  ["redis://:hunter2@h:70000", /port outside/],
  ["redis://:hunter2@a,b", /several hosts/],
  ["redis://user:12/hunter2@h", /%2F/],
  ["redis://:hunter2#@h", /%23/],
  ["redis://:hunter2%@h", /%25/],
  ["redis://h/hunter2", /database number/],
  ["redis://h?password=hunter2", /unknown option/],
  ["redis+sentinel://:hunter2@h", /master's name/],
  ["redis+cluster://:hunter2@h/1", /only database 0/],
])("refuses %s without quoting it", (url, reason) => {
  expect(() => parseRedisUrl(url)).toThrow(reason);
  expect(() => parseRedisUrl(url)).not.toThrow(/hunter2/);
  expect(redactUrl(url)).toBe("(invalid Redis URL)");
});

test("any escaped password is read back, and is redacted", () => {
  const property = fc.property(fc.string({ minLength: 1, unit: "grapheme" }), (password) => {
    const escaped = encodeURIComponent(password);
    const url = `redis+sentinel://calc:${escaped}@[::1]:1/main/2?sentinelPassword=${escaped}`;
    expect(parseRedisUrl(url)).toMatchObject({ password, sentinelPassword: password });
    expect(redactUrl(url)).toBe("redis+sentinel://calc:***@[::1]:1/main/2");
  });
  fc.assert(property, { seed: 1 });
});
