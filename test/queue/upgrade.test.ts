import { expect, test } from "vitest";
import { buildRelease, hasReleaseCommit, RELEASE_COMMIT } from "../support/release.ts";
import { lines, range, request } from "../support/requests.ts";
import { startSite } from "../support/service.ts";
import { A_MOMENT, answersTo, countKeys, runBatch, whenGone, whenStored } from "../support/storage.ts";

test("an upgrade from the release, with jobs waiting, keeps every answer and packs the old runs", async ({ skip }) => {
  if (!hasReleaseCommit()) {
    const reason = `Git's history lacks the released commit ${RELEASE_COMMIT}. Use a full clone: git fetch --unshallow.`;
    console.warn(`\n!!! SKIPPING THE UPGRADE TEST. ${reason}\n`);
    skip(reason);
  }
  const site = await startSite({ env: { HISTORY_MAX_RUNS: "3" } });
  const old = await site.serve([], {}, buildRelease());
  const legacy = request(2, { output_format: "legacy", keep_backtest: true });
  const first = await runBatch(old, [...range(5).map(() => request(1)), legacy, request(3, { model_name: "?" })], "");
  await site.jobs.pause();
  const waiting = (await old.post("/jobs", lines(range(20).map((id) => request(100 + id))))).body;
  await site.jobs.add("bare", { payload: request(200) }, { jobId: "bare-job" });
  await site.client.lpush("{calc}:inbox", JSON.stringify(request(300)));
  const paths = [
    ...first.jobs.map((id) => `/jobs/${id}`),
    ...[1, 2, 3].map((id) => `/predictors/${id}/history`),
    `/batches/${first.batch}/results?ranked`,
  ];
  const before = await answersTo(old, paths);
  expect(await old.kill("SIGTERM")).toBe(0);

  const api = await site.serve();
  await site.jobs.resume();
  expect(await api.finishedBatch(waiting.batch_id)).toMatchObject({ completed: 20, failed: 0 });
  expect((await api.finishedJob("bare-job")).state).toBe("completed");
  await api.until("/predictors/300/history", ({ total }) => total === 1);
  await whenStored(site);
  expect(await countKeys(site, "packed-run")).toBe(6 + 22);
  expect(await answersTo(api, paths)).toEqual(before);
  expect(await site.waitingResults()).toHaveLength(7 + 21);

  // Two of the five were pushed out of their history, so the time at which they ended is read from their entries.
  for (const id of first.jobs.slice(0, 5)) {
    const endedMs = Number(await site.client.hget(`{calc}:run:${id}`, "endedAt")) / 1000;
    expect(Math.abs(endedMs - Number(await site.client.hget(`{calc}:run:${id}`, "createdAt")))).toBeLessThan(120_000);
  }
  expect((await api.post(`/batches/${first.batch}/retry`)).body.retried).toBe(1);
  expect(await api.finishedBatch(first.batch)).toMatchObject({ completed: 6, failed: 1 });

  await api.kill();
  await site.worker({ HISTORY_DAYS: A_MOMENT, JOB_RETENTION_DAYS: A_MOMENT });
  for (const kind of ["run", "packed-run", "batch"]) await whenGone(site, kind);
});
