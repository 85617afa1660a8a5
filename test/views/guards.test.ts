import { expect, test } from "vitest";
import { z } from "zod";
import { request } from "../support/requests.ts";
import { eventually, startSite } from "../support/service.ts";

test("pages, their forms and their scripts are guarded, and tell of faults in a page", async () => {
  const site = await startSite({ env: { API_TOKEN: "token" } });
  const api = await site.serve(["--no-worker"]);
  const auth = { authorization: "Bearer token" };
  for (const path of ["/assets/pages.js", "/docs", "/docs/json", "/pages/download?projection=a&format=csv"]) {
    expect([path, (await api.get(path)).status]).toEqual([path, 401]);
  }

  await api.call("PUT", "/datasets/a", "series,month,value\na,2020-01,1\n", auth);
  const deletion = (headers) => api.post("/pages/dataset?name=a", "do=delete&confirmed=yes", headers);
  expect((await deletion({})).status).toBe(401);
  expect((await deletion({ ...auth, origin: "http://other.example" })).status).toBe(403);
  expect((await api.post("/pages/dataset?name=a", "do=constructor", auth)).status).toBe(400);
  expect((await api.get("/datasets/a", auth)).status).toBe(200);

  const home = await api.get("/?done=<b>", auth);
  expect(home.text).toContain("No worker is running");
  expect(home.headers.get("content-security-policy")).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(home.headers.get("content-security-policy")).not.toContain("unsafe");
  const expired = await api.post("/", "do=upload&held=gone&reuse_files=on", auth);
  expect([expired.status, expired.text]).toEqual([404, expect.stringContaining("Choose them again")]);
  for (const [path, status] of [
    ["/pages/projection?name=b", 404],
    ["/pages/series?projection=b&name=c", 404],
    ["/pages/dataset", 400],
    ["/pages/dataset?name=a&page=99", 200],
  ]) {
    const answer = await api.get(path, auth);
    expect([path, answer.status, answer.text.slice(0, 15)]).toEqual([path, status, "<!doctype html>"]);
  }

  await site.redis.stop();
  await eventually(async () => {
    const { status, text } = await api.get("/", auth);
    expect([status, text]).toEqual([503, expect.stringContaining("<h1>Not available")]);
  });
});

test("the OpenAPI document describes both formats of a failed calculation", async () => {
  const api = await (await startSite()).serve();
  const { responses } = (await api.get("/openapi.json")).body.paths["/calculate"].post;
  const schema = z.fromJSONSchema(responses[422].content["application/json"].schema);
  for (const output_format of ["standard", "legacy"]) {
    const { status, body } = await api.post("/calculate", request(1, { model_name: "?", output_format }));
    expect([status, Array.isArray(body.error), schema.safeParse(body).success]).toEqual([
      422,
      output_format === "legacy",
      true,
    ]);
  }
  expect(schema.safeParse({ error: 1 }).success).toBe(false);
});
