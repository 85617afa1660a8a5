import { once } from "node:events";
import { createServer } from "node:http";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.ts";
import { base64, datasetCsv, lines, namesOnly, request } from "../support/requests.ts";
import { eventually, startSite } from "../support/service.ts";

const API_TOKEN = "s3cret";
const AUTH = { authorization: `Bearer ${API_TOKEN}` };
const MARKUP = "<img src=x onerror=alert(1)>";

let browser: Browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

/** Set SCREENSHOTS to a folder to keep a picture of each view. */
async function openPage(options = {}) {
  const context = await browser.newContext({ viewport: { width: 1300, height: 900 }, ...options });
  onTestFinished(() => context.close());
  context.setDefaultTimeout(90_000);
  const page = await context.newPage();
  const origins = new Set();
  page.on("response", (response) => origins.add(new URL(response.url()).origin));
  const sees = async (text: string, name?: string) => {
    await page.getByText(text).first().waitFor();
    if (name && process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  };
  return { page, origins, sees };
}

test("the dashboard names a job, shows why it failed, retries it, and says why it refuses an action", async () => {
  const site = await startSite({ env: { API_TOKEN } });
  const api = await site.serve();
  await site.jobs.add("anything", { payload: base64(namesOnly(7)) });
  await eventually(async () => expect(await site.jobs.getFailedCount()).toBe(1));

  const { page, origins, sees } = await openPage({ httpCredentials: { username: "operator", password: API_TOKEN } });
  await page.goto(`${api.url}/admin/queues/queue/calc-jobs?status=failed`);
  await sees("VAR of s1, predictor_id 7");
  await sees("invalid_request:", "failed");

  await api.call("PUT", "/datasets/jobs", datasetCsv(150), AUTH);
  await page.getByRole("button", { name: "Retry all" }).click();
  await page.getByRole("button", { name: "Confirm" }).click();
  await eventually(async () => expect(await site.jobs.getCompletedCount()).toBe(1));
  expect(await site.waitingResults()).toMatchObject([{ predictor_id: 7, outcome: "s1" }]);
  expect((await api.get("/predictors/7/history", AUTH)).body.runs).toMatchObject([
    { status: "completed", attempts: 2 },
  ]);

  await page.goto(`${api.url}/admin/queues/queue/calc-jobs?status=completed`);
  await sees("VAR of s1, predictor_id 7", "completed");
  await page.goto(new URL(await page.locator('a[href^="/pages/jobs/"]').getAttribute("href"), api.url).href);
  await page.locator("svg").first().waitFor();

  await api.post("/results/lease?lease_seconds=3600", undefined, AUTH);
  await page.goto(`${api.url}/admin/queues/queue/calc-results?status=delayed`);
  await page.getByRole("button", { name: "Clean all" }).click();
  await page.getByRole("button", { name: "Confirm" }).click();
  await sees("Uncollected results would be lost", "refused");
  expect(await site.results.count()).toBe(1);
  expect([...origins]).toEqual([api.url]);
});

test("the dashboard shows the stage of a long calculation", async () => {
  const site = await startSite({ env: { JOB_TIMEOUT_SECONDS: "300" } });
  const api = await site.serve([], { NODE_OPTIONS: `--import=${new URL("stuck-ets.mjs", import.meta.url)}` });
  await api.post("/jobs", request(3, { model_name: "ETS" }));
  const { page, sees } = await openPage();
  await page.goto(`${api.url}/admin/queues/queue/calc-jobs?status=active`);
  await sees("ETS of 722, predictor_id 3");
  await page.getByText("Progress", { exact: true }).first().click();
  await sees("backtest", "active");
  expect((await site.jobs.getActive())[0].progress).toEqual({ stage: "backtest" });
});

test("the pages lead from the overview to a batch, a result, its runs and a search", async () => {
  const api = await (await startSite()).serve();
  await api.put("/datasets/jobs", datasetCsv(200, 5));
  const requests = [
    namesOnly(1, { model_name: "Ensemble" }),
    request(2, { outcome: MARKUP }),
    namesOnly(3, { outcome: "s9" }),
  ];
  const { batch_id, jobs } = (await api.post("/jobs", lines(requests))).body;
  const { search_id } = (await api.post("/searches", { dataset: "jobs", outcome: "s1" })).body;
  await api.finishedBatch(batch_id);
  await api.until(`/searches/${search_id}`, ({ state }) => state === "finished");

  const { page, origins, sees } = await openPage();
  const follow = (name: string) => page.getByRole("link", { name, exact: true }).first().click();
  await page.goto(`${api.url}/admin/queues`);
  await page.locator('header a[href="/pages"], header [aria-haspopup]').last().click();
  await page.locator('a[href="/pages"]').click();
  await sees(search_id, "overview");
  await follow(batch_id);
  await sees(MARKUP, "batch");
  expect(await page.locator("img").count()).toBe(0);
  await follow(jobs[0].job_id);
  await sees("80%", "result");
  await page.locator('a[href="/pages/predictors/1"]').first().click();
  await sees(jobs[0].job_id, "runs");
  await page.goto(`${api.url}/pages/find?q=${search_id}`);
  await sees("s2", "search");
  expect((await page.goto(`${api.url}/pages/jobs/${encodeURIComponent(MARKUP)}`)).status()).toBe(404);
  await sees("onerror");
  expect([...origins]).toEqual([api.url]);
});

test("another site's page cannot submit or pause through the operator's browser", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const other = createServer((_request, response) =>
    response.setHeader("content-type", "text/html").end("<body></body>"),
  );
  await once(other.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void other.close());

  const { page } = await openPage();
  await page.goto(`http://127.0.0.1:${other.address().port}`);
  await page.evaluate(
    async ([url, body]) => {
      await fetch(`${url}/jobs`, { method: "POST", mode: "no-cors", body }).catch(() => {});
      await fetch(`${url}/admin/queues/api/queues/calc-jobs/pause`, { method: "PUT" }).catch(() => {});
      document.body.innerHTML = `<form method="post" enctype="text/plain" action="${url}/jobs"><input name="a"><button>Go</button></form>`;
    },
    [api.url, base64(request(1))],
  );
  const [answer] = await Promise.all([
    page.waitForResponse((response) => response.request().isNavigationRequest()),
    page.click("button"),
  ]);
  expect([answer.status(), await site.jobs.count(), await site.jobs.isPaused()]).toEqual([403, 0, false]);
});
