import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { FINAL_SCORE_NOTE } from "../../src/search/schemas.ts";
import { monthRuns } from "../../src/views/format.ts";
import {
  renderBatchPage,
  renderIndexPage,
  renderMessagePage,
  renderReport,
  renderResultPage,
  renderRunsPage,
  renderSearchPage,
} from "../../src/views/index.ts";
import { launchBrowser } from "../support/browser.ts";
import { batchView, entry, indexView, runsView, searchView, seasonal } from "./views.ts";

let browser: Browser;
let page: Page;
let content = "";
let surprises: string[] = [];
const server = createServer((_, response) => {
  const policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
  response.writeHead(200, { "content-type": "text/html", "content-security-policy": policy }).end(content);
});

beforeAll(async () => {
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  browser = await launchBrowser();
  page = await browser.newPage({ viewport: { width: 360, height: 700 } });
  page.on("request", (request) => request.isNavigationRequest() || surprises.push(request.url()));
  // A blocked script or a malformed SVG attribute shows up here.
  page.on("console", (message) => surprises.push(message.text()));
});
afterEach(() => {
  const seen = surprises;
  surprises = [];
  expect(seen).toEqual([]);
});
afterAll(async () => {
  await browser?.close();
  server.close();
});

async function open(markup: string) {
  content = markup;
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  return page.locator("main").innerText();
}
const resultPage = (view = entry()) => renderResultPage({ jobId: "j", state: "completed", batchId: "b", ...view });
const links = () => page.locator("a").evaluateAll((all) => all.map((link) => link.getAttribute("href")));
const rows = (label: string) => page.getByRole("region", { name: label }).locator("tbody tr").allInnerTexts();
const refreshes = (markup: string) => markup.includes('http-equiv="refresh"');

describe("every page", () => {
  const name = `</title></svg>"'><script>alert(1)</script><img src=x onerror=alert(1)>&amp;${"W".repeat(60)}`;
  const named = () => entry(seasonal, { outcome: name, predictors: [name], long_term_growth_rate: 0.02 });

  it.each<[string, () => string]>([
    ["result", () => renderResultPage({ jobId: name, state: name, batchId: name, ...named() })],
    [
      "report",
      () => renderReport([entry(seasonal, { outcome: name }), named(), entry(seasonal, { model_name: name })]),
    ],
    ["chart", () => resultPage(entry(seasonal, { outcome: name }))],
    ["runs", () => renderRunsPage(runsView(name))],
    ["batch", () => renderBatchPage(batchView(name))],
    ["search", () => renderSearchPage(searchView(name))],
    ["index", () => renderIndexPage(indexView(name))],
    ["message", () => renderMessagePage({ title: name, message: name })],
  ])("keeps names as text and fits a phone: %s", async (_, render) => {
    const text = await open(render());
    expect(text).toContain(name);
    expect(text).not.toMatch(/undefined|NaN|\[object|\bnull\b|\bfalse\b/);
    expect(await page.locator("script, img, [onerror]").count()).toBe(0);
    expect(await page.locator("h1").count()).toBe(1);
    expect(await page.locator("html").evaluate((root) => root.scrollWidth)).toBe(360);
  });
});

describe("a result", () => {
  it("shows all its lines, bands, dates, warnings and links", async () => {
    const text = await open(resultPage(entry(seasonal, { long_term_growth_rate: 0.02 })));
    expect(text).toContain("suspicious_growth_rate");
    for (const plot of await page.locator(".plot").all()) {
      expect([await plot.locator("path.line").count(), await plot.locator("path.band").count()]).toEqual([6, 2]);
    }
    expect(await page.locator(".plot text").allTextContents()).toEqual(
      expect.arrayContaining(["2000", "2025", "Jan 2021", "Base date Dec 2019"]),
    );
    expect(text).toMatch(/Backtest from Jul 2016\s+Backtest from Jul 2017\s+Backtest from Jan 2018/);
    expect(await links()).toEqual(["/", "/pages", "/admin/queues", "/docs", "/pages/predictors/0", "/pages/batches/b"]);
  });

  it("draws a value where the axes say it is", async () => {
    await open(resultPage(entry((at) => (at === 120 ? 100_000 : seasonal(at)))));
    const plot = page.locator(".plot").first();
    const peak = await plot.locator("path.actual").evaluate((path: SVGPathElement) => {
      const [x, y] = (path.getAttribute("d") ?? "").split("L")[120].split(",").map(Number);
      const point = new DOMPoint(x, y).matrixTransform(path.getScreenCTM() ?? undefined);
      return { x: point.x, y: point.y };
    });
    const centre = async (label: string) => {
      const box = await plot.getByText(label, { exact: true }).boundingBox();
      return box ? { x: box.x + box.width / 2, y: box.y + box.height / 2 } : { x: Number.NaN, y: Number.NaN };
    };
    expect(Math.abs(peak.x - (await centre("2010")).x)).toBeLessThan(2);
    expect(Math.abs(peak.y - (await centre("100K")).y)).toBeLessThan(3);
  });

  it.each<[string, (at: number) => number]>([
    ["flat", () => 500],
    ["zero", () => 0],
    ["negative", (at) => -seasonal(at)],
    ["huge", (at) => 1e8 + seasonal(at)],
  ])("keeps a %s series and its labels in the picture", async (_, value) => {
    await open(resultPage(entry(value)));
    for (const plot of await page.locator(".plot").all()) {
      const box = await plot.locator("path.actual").evaluate((path: SVGPathElement) => {
        const { y, height } = path.getBBox();
        return { top: y, bottom: y + height };
      });
      expect(box.top).toBeGreaterThan(0);
      expect(box.bottom).toBeLessThan(100);
      const ticks = plot.locator('text[text-anchor="end"]');
      const labels = await ticks.allTextContents();
      expect(new Set(labels).size).toBe(labels.length);
      expect(labels.length).toBeGreaterThan(2);
      expect((await ticks.first().boundingBox())?.x).toBeGreaterThan(0);
    }
  });

  it("lets a diverging forecast leave the chart, and says so", async () => {
    const text = await open(
      resultPage(entry((at) => seasonal(at) + (at > 215 ? Math.round(900 * 1.13 ** (at - 215)) : 0))),
    );
    expect(text).toContain("runs off the chart");
    const history = page.locator(".plot path.actual").first();
    expect(await history.evaluate((path: SVGPathElement) => path.getBBox().height)).toBeGreaterThan(10);
  });

  it("draws without the history or bands", async () => {
    await open(resultPage({ ...entry(seasonal, { intervals: false }), observed: null }));
    expect((await page.locator(".plot path.actual").first().getAttribute("d"))?.split("L")).toHaveLength(42);
    expect(await page.locator(".band").count()).toBe(0);
  });

  it("keeps a small series' decimals", async () => {
    const view = entry((at) => Math.round(seasonal(at) / 4000) / 10, { decimals: 1 });
    await open(resultPage(view));
    const first = view.result.predicted_values_unweighted[0].toFixed(1);
    expect((await rows("Forecast at chosen months"))[0].split("\t").slice(0, 2)).toEqual(["Jan 2020", first]);
    expect(await page.locator('.plot text[text-anchor="end"]').allTextContents()).toContain("1.4");
  });

  it("charts a history that is too short for a backtest", async () => {
    const short = entry((at) => (at < 216 ? null : seasonal(at)), { model_name: "Ensemble" });
    for (const view of [short, { ...short, observed: null }]) {
      const text = await open(resultPage(view));
      expect(text).toContain("too short for a backtest");
      expect(content).not.toMatch(/NaN|Infinity/);
      expect(await page.locator(".plot path.forecast[d^=M]").count()).toBe(2);
    }
  });

  it("shows a failure, and a job that is not finished", async () => {
    expect(await open(resultPage(entry(seasonal, { model_name: "Oracle" })))).toMatch(/unknown_model.*Oracle/s);
    const waiting = renderResultPage({ jobId: "j", state: "waiting", batchId: null, result: null, observed: null });
    expect(waiting).toContain("Not finished yet");
    expect([refreshes(waiting), refreshes(resultPage())]).toEqual([true, false]);
  });

  it("writes month counters in details as dates", () => {
    expect(monthRuns([24243, 24244, 24245, 24252])).toBe("Apr 2020 to Jun 2020, Jan 2021");
  });
});

it("makes a report that links only within itself", async () => {
  expect(await open(renderReport([entry(), entry(seasonal, { model_name: "x" })]))).toContain("2 results, 1 failed");
  expect(await links()).toEqual(["#result-1", "#result-2"]);
  expect(await page.locator("#result-1 .plot").count()).toBe(2);
  expect(await open(renderReport([entry(), entry()], 1200))).toContain("the first 2 of 1,200 results");
  expect(await open(renderReport([]))).toContain("no results");
});

it("lists runs with their changes, and charts a line a model", async () => {
  expect(await open(renderRunsPage(runsView("a/b")))).toContain("Older runs may be missing.");
  const runs = await rows("Runs");
  expect(runs[0]).toMatch(/2020-02-20 02:30 UTC.*Ensemble.*Dec 2019\s+0.8000\s+\+0.0123\s+\+1.50%\s+completed/s);
  expect(runs[3]).toMatch(/failed: .*too few months.*2 attempts/s);
  expect([await page.locator(".plot path").count(), await page.locator(".dot").count()]).toEqual([2, 7]);
  expect(await links()).toEqual(
    expect.arrayContaining(["/pages/jobs/a%2Fb-0", "/pages/predictors/7?cursor=5&limit=8"]),
  );
});

it("shows a batch's progress, leaders, failures and downloads", async () => {
  const running = renderBatchPage(batchView("b", 1250));
  expect(running).toContain("3,750 of 5,000 requests finished (75%), about 2 min left");
  expect(await open(renderBatchPage(batchView("b")))).toContain("The first 2 of 525 outcomes");
  expect([refreshes(running), refreshes(content)]).toEqual([true, false]);
  expect((await rows("Best scores for b"))[0]).toMatch(/^1\s+VAR\s+0.8000/);
  expect(await rows("Failures")).toEqual([expect.stringContaining("Cannot read b.")]);
  expect(content).toContain(FINAL_SCORE_NOTE);
  const downloads = ["jsonl", "scores", "forecasts"].map((format) => `/batches/b/results?format=${format}`);
  expect(await links()).toEqual(expect.arrayContaining(downloads));
});

it("sets a search's winners beside the model without predictors", async () => {
  const text = await open(renderSearchPage(searchView("s")));
  expect(text).toContain(FINAL_SCORE_NOTE);
  expect(text).toContain("Jan 2018 to Dec 2019");
  expect(text).toContain("30,000 of 31,930 predictor sets scored, 1,200 of them above");
  expect(text).toContain("Skipped: 1,900 with a redundant predictor, 30 whose backtests diverged.");
  expect(await rows("Leaderboard")).toEqual([
    expect.stringMatching(/none\s+0.7000\s+2.00%/),
    expect.stringMatching(/^1\s+s, 48\s+0.8200\s+1.50%\s+0.75/s),
    expect.stringMatching(/^2\s+23\s+0.8000\s+2.50%\s+1.25/s),
    expect.stringMatching(/^3\s+48\s+0.7900.*The forecast of s diverges/s),
  ]);
});

it("links recent items from the overview, and submits its form", async () => {
  await open(renderIndexPage(indexView("x")));
  expect(await links()).toEqual(
    expect.arrayContaining(["/pages/batches/x", "/pages/searches/x", "/pages/dataset?name=x"]),
  );
  expect(await page.locator("section.warning li").allInnerTexts()).toEqual([
    "It has room for 3 more nights at this pace.",
    "The archive refused x.",
    'The schedule "x" is overdue since 2020-02-20 02:30 UTC. Redis is full.',
  ]);
  await page.getByLabel("Find a predictor_id or job id").fill("7");
  await page.getByRole("button", { name: "Find" }).click();
  await page.waitForURL("**/pages/find?q=7");
});
