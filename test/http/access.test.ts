import { request as httpRequest } from "node:http";
import { expect, test } from "vitest";
import { launch, startSite } from "../support/service.ts";

const API_TOKEN = "s3cret:with-a-colon";
const basic = (pair: string) => ({ authorization: `Basic ${btoa(pair)}` });

/** fetch does not let its caller set Host or Sec-Fetch-Mode. */
const statusOf = (url: string, method: string, headers) =>
  new Promise((resolve, reject) => {
    httpRequest(url, { method, headers }, (response) => resolve(response.resume().statusCode))
      .on("error", reject)
      .end();
  });

test("the token guards every route but health", async () => {
  const api = await (await startSite({ env: { API_TOKEN } })).serve(["--no-worker"]);
  const { paths } = (await api.get("/openapi.json", { authorization: `Bearer ${API_TOKEN}` })).body;
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => [method.toUpperCase(), path]),
  );
  const others = [
    "/",
    "/pages",
    "/admin/queues",
    "/admin/queues/api/queues",
    "/admin/queues/static/images/logo.svg",
    "/%61dmin/queues",
    "/nowhere",
  ];
  expect(routes.length).toBeGreaterThan(20);
  for (const [method, path] of [...routes, ...others.map((other) => ["GET", other])]) {
    expect([path, (await api.call(method, path)).status]).toEqual([path, path === "/health" ? 200 : 401]);
  }

  for (const headers of [
    basic(`anyone:${API_TOKEN}`),
    basic(`:${API_TOKEN}`),
    { authorization: `bearer ${API_TOKEN}` },
  ]) {
    expect((await api.get("/admin/queues/api/queues", headers)).status).toBe(200);
  }
  for (const headers of [basic(`${API_TOKEN}:`), { authorization: "Bearer s3cret" }, { authorization: API_TOKEN }]) {
    const refused = await api.get("/metrics", headers);
    expect([refused.status, refused.headers.get("www-authenticate")]).toEqual([401, expect.stringMatching(/^Basic/)]);
  }
  expect(api.stdout + api.stderr).not.toContain("s3cret");
});

test("binding beyond loopback needs a token", async () => {
  const refused = launch(["serve"], { HOST: "0.0.0.0" });
  expect([await refused.closed, refused.stderr]).toEqual([1, expect.stringContaining("API_TOKEN")]);
});

test("another site's requests and host names are refused", async () => {
  const api = await (await startSite({ env: { ALLOWED_HOSTS: "calc.example" } })).serve(["--no-worker"]);
  const link = { "sec-fetch-site": "cross-site", "sec-fetch-mode": "navigate", "sec-fetch-dest": "document" };
  const cases = [
    ["POST", { origin: "http://other.example" }, 403],
    ["POST", { origin: "null" }, 403],
    ["POST", { origin: "http://127.0.0.1:1" }, 403],
    ["POST", link, 403],
    ["GET", { "sec-fetch-site": "same-site", "sec-fetch-mode": "no-cors" }, 403],
    ["GET", { host: "other.example", "sec-fetch-site": "same-origin" }, 403],
    ["GET", link, 200],
    ["POST", { origin: api.url }, 200],
    ["POST", { host: "calc.example", origin: "https://calc.example" }, 200],
    ["GET", { host: "localhost:8080" }, 200],
    ["GET", { host: "[::1]:8080" }, 200],
  ];
  for (const [method, headers, status] of cases) {
    const path = method === "GET" ? "/batches" : "/results/lease";
    expect([headers, await statusOf(api.url + path, method, headers)]).toEqual([headers, status]);
  }
});
