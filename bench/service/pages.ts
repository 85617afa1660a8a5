import { setTimeout as sleep } from "node:timers/promises";
import { launchBrowser } from "../../test/support/browser.ts";
import { makeTable, tidyCsv } from "../projection/table.ts";
import { withRig } from "./rig.ts";

const VISITS = 5;

const PAGES = {
  Dataset: "/pages/dataset?name=table",
  "Dataset, searched": "/pages/dataset?name=table&q=i77",
  Projection: "/pages/projection?name=table",
  "All areas, unfolded": "/pages/projection?name=table&area=*&view=expanded",
  "All areas, sorted list": "/pages/projection?name=table&area=*&view=list&sort=-percent",
  "Review first": "/pages/review?projection=table",
  Series: "/pages/series?projection=table&name=A1:i30",
};

/** Times the pages of a large table in Chromium, from the request until they have loaded. */
export async function benchPages(seriesCount: number): Promise<void> {
  const table = makeTable(seriesCount);
  console.log(`${table.series.size} series: the first visit, and the median of ${VISITS}`);
  await withRig(async (rig) => {
    const url = await rig.serve();
    async function call(path: string, method = "GET", body?: string) {
      const response = await fetch(url + path, { method, body });
      if (!response.ok) throw new Error(await response.text());
      return response.json();
    }
    await call("/datasets/table", "PUT", tidyCsv(table));
    const hierarchy = ["series,parent,grouping", ...table.hierarchy].join("\n");
    await call("/projections/table/runs", "POST", JSON.stringify({ hierarchy }));
    while ((await call("/projections/table")).latest_run.state === "running") await sleep(200);

    const browser = await launchBrowser();
    try {
      const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
      await page.goto(url);
      for (const [label, path] of Object.entries(PAGES)) {
        const times: number[] = [];
        for (let visit = 0; visit < VISITS; visit++) {
          const startedAt = performance.now();
          if (!(await page.goto(url + path))?.ok()) throw new Error(`${path} failed`);
          times.push(Math.round(performance.now() - startedAt));
        }
        console.log(`  ${label}: ${times[0]} ms, ${times.toSorted((a, b) => a - b)[VISITS >> 1]} ms`);
      }
      await page.getByLabel("Month", { exact: true }).fill("2026-01");
      await page.getByLabel("Value").fill("100");
      const startedAt = performance.now();
      await page.getByRole("button", { name: "Add adjustment" }).click();
      await page.getByText("The totals are updated").waitFor();
      console.log(`  Adding a change: ${Math.round(performance.now() - startedAt)} ms`);
    } finally {
      await browser.close();
    }
  });
}
