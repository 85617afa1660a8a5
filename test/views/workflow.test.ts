// These drive the built service with launchBrowser, through ./analyst.ts.
import { readFileSync } from "node:fs";
import { read, utils } from "@e965/xlsx";
import { expect, test } from "vitest";
import { eventually } from "../support/service.ts";
import {
  AUTH,
  DOTS,
  FORMULA,
  file,
  HIERARCHY,
  jobsCsv,
  LONG,
  MARKUP,
  PARTS,
  STEPPED,
  startOffice,
  TOTAL,
} from "./analyst.ts";

const figuresIn = (text: string) =>
  text
    .trim()
    .split(/\s*\t\s*/)
    .slice(1, 4)
    .map((figure) => Number(figure.replaceAll(",", "")));

test("an analyst goes from a file to an adjusted workbook and a schedule", { timeout: 300_000 }, async () => {
  const { site, api, openTab } = await startOffice();
  const { page, go, field, press, follow, unfold, text, alert, rows, inspect } = await openTab("/");
  await inspect("home");

  // Upload, by dropping the file.
  const dropped = await page.evaluateHandle((csv) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([csv], "jobs 2019.csv"));
    return transfer;
  }, jobsCsv());
  await page.dispatchEvent(".drop", "drop", { dataTransfer: dropped });
  expect(await field("Name").inputValue()).toBe("jobs 2019");
  await field("Name").fill("..");
  await go(() => field("Name").press("Enter"));
  expect(await rows("Series").allInnerTexts()).toEqual(
    expect.arrayContaining([TOTAL, ...PARTS].map((name) => expect.stringContaining(`${name}\tJan 2010 to Dec 2019`))),
  );
  expect(await page.locator(".sparkline path[d^=M]").count()).toBe(5);
  await inspect("dataset");
  await field("Search").fill("ONERROR 🙂");
  await eventually(async () => expect(await rows("Series").count()).toBe(1));

  // Project. A refusal keeps the hierarchy file.
  await unfold("Options");
  await field("Hierarchy file").setInputFiles(file("tree.csv", HIERARCHY));
  await field("Base month").fill("soon");
  await press("Project");
  expect(await alert()).toContain('Base month: "soon" is not a month');
  await inspect("options");
  await field("Base month").fill("");
  await press("Project");
  expect(await text()).toMatch(/0 of 5 series forecast.*No worker is running/s);
  await inspect("progress");
  await site.worker();
  const tree = rows("Industries");
  await tree.first().waitFor();
  const table = page.url();
  const titles = () => tree.locator(".name").allInnerTexts();
  expect(await titles()).toEqual([TOTAL, ...PARTS]);
  await inspect("projection");

  // Fold by keyboard, unfold, and sort.
  await page.getByRole("button", { name: `Parts of ${TOTAL}` }).press("Space");
  expect(await titles()).toEqual([TOTAL]);
  await page.keyboard.press("Enter");
  await eventually(async () => expect(await titles()).toEqual([TOTAL, ...PARTS]));
  await follow("2019");
  expect(await titles()).toEqual([TOTAL, LONG, DOTS, FORMULA, STEPPED]);

  // A series: accept its flag, point at the chart, zoom, and compare the models.
  await go(() => tree.getByRole("link", { name: STEPPED }).click());
  await press("Accept break in Jan 2019");
  expect(await text()).toMatch(/Before breaks and outliers.*Break in Jan 2019/s);
  expect(await text()).not.toContain("Level shift.");
  const box = await page.locator(".u-over").boundingBox();
  const readAt = async (share: number) => {
    await page.mouse.move(box.x + 1 + share * (box.width - 2), box.y + 100);
    return page.locator(".readout").innerText();
  };
  expect(await readAt(0)).toMatch(/^Jan 2010\s+Actual\s+1,000$/);
  expect(await readAt(1)).toMatch(/^Dec 2029\s+Projection.*80% band.*95% band/s);
  expect(await readAt(108 / 239)).toMatch(/^Jan 2019.*Break in Jan 2019/s);
  await page.mouse.down();
  await readAt(0.75);
  await page.mouse.up();
  await eventually(async () => expect(await readAt(0.001)).toMatch(/^(Jan|Feb) 2019/));
  await page.locator(".u-over").press("PageUp");
  expect(await page.locator(".readout").innerText()).toMatch(/^(Jan|Feb) 2020/);
  await follow("Compare models");
  expect(await rows("Models compared").locator("td:first-child").allInnerTexts()).toEqual(
    expect.arrayContaining(["VAR", "ETS", "Ensemble"]),
  );
  await inspect("series-models");

  // Two analysts have the same page open, and each adds an adjustment.
  await follow(TOTAL);
  const before = figuresIn((await rows("Parts").allInnerTexts()).find((row) => row.startsWith(FORMULA)));
  await page.goto(table);
  const totalBefore = figuresIn(await tree.first().innerText());
  await follow(FORMULA);
  const colleague = await openTab(page.url());
  await field("Month").fill("Jan 2021");
  await field("Value").fill("5k");
  await field("Note").fill(MARKUP);
  await press("Add adjustment");
  expect(await alert()).toContain('"5k" is not a number');
  await field("Value").fill("1,500");
  await press("Add adjustment");
  expect(await page.getByRole("alert").count()).toBe(0);
  const [, unadjusted] = /Unadjusted ≈ ([\d,]+)/.exec(await text());
  expect(Math.abs(Number(unadjusted.replace(",", "")) - before[1])).toBeLessThanOrEqual(1);
  await inspect("series-adjusted");
  await colleague.field("Type").selectOption("growth");
  await colleague.field("Value").fill("3%");
  await colleague.press("Add adjustment");
  expect(await colleague.alert()).toContain("Your page was out of date");
  expect(await colleague.text()).toMatch(/Change of \+1,500 from Jan 2021.*onerror.*Growth of 3% a year/s);
  await colleague.go(() => colleague.page.getByTitle("Growth of 3% a year").click());
  await page.goto(table);
  const total = figuresIn(await tree.first().innerText());
  expect(total).toEqual([totalBefore[0], totalBefore[1] + 1500, totalBefore[2] + 1500]);

  // The downloads have what the page shows.
  const download = async (name: string) => {
    const [saved] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name, exact: true }).click(),
    ]);
    return readFileSync(await saved.path());
  };
  const sheets = Object.values(read(await download("Excel")).Sheets).map((sheet) =>
    utils.sheet_to_json(sheet, { header: 1 }),
  );
  expect(sheets[0].find((row) => row.includes(TOTAL))).toEqual(expect.arrayContaining(total));
  expect(sheets[0].flat()).toEqual(expect.arrayContaining(PARTS));
  expect(sheets.find((sheet) => sheet.flat().includes(1500)).flat()).toContain(MARKUP);
  expect(
    String(await download("CSV"))
      .trim()
      .split("\n"),
  ).toHaveLength(1 + 5 * 120);

  // A schedule, new months, and the revisions that its run brings.
  await field("Schedule name").fill(MARKUP);
  await press("Schedule");
  const schedules = async () => (await api.get("/schedules", AUTH)).body.schedules;
  expect(await schedules()).toMatchObject([
    { name: MARKUP, projection: "..", cron: "0 2 * * *", timezone: "America/New_York" },
  ]);
  await press("Pause");
  expect(await schedules()).toMatchObject([{ paused: true }]);
  await unfold("Set a schedule");
  await field("Time").first().fill("03:30");
  await press("Schedule");
  expect(await schedules()).toMatchObject([{ name: MARKUP, cron: "30 3 * * *", timezone: "America/New_York" }]);
  await follow("..");
  await page.getByRole("link", { name: "Add new data" }).click();
  await field("Choose files, or drop them here").setInputFiles(file("2020.csv", jobsCsv(126, 120)));
  await press("Upload");
  await inspect("merge-or-replace");
  await press("Merge");
  expect(await text()).toContain("Jan 2010 to Jun 2020");
  await follow("Home");
  await press("Resume");
  await inspect("home-at-work");
  await press("Run now");
  await page.getByRole("link", { name: /^All revisions/ }).waitFor();
  expect(await text()).toMatch(/Base month Jun 2020.*All adjustments \(2\)/s);
  await inspect("projection-revised");
  await go(() => page.getByRole("link", { name: /^All revisions/ }).click());
  expect(await rows("Revisions").count()).toBeGreaterThan(0);

  await page.goto("/docs");
  await page.getByText("Start a predictor search").waitFor();
});

test("without a script, questions are answered and nothing is replaced unasked", { timeout: 300_000 }, async () => {
  const { site, api, openTab } = await startOffice({ javaScriptEnabled: false });
  const { page, go, field, press, follow, unfold, text, alert, rows } = await openTab("/");
  const upload = async (...files) => {
    await page.goto("/");
    await field("Choose files, or drop them here").setInputFiles(files);
    await press("Upload");
  };
  const dataset = async (name: string) => (await api.get(`/datasets/${encodeURIComponent(name)}`, AUTH)).body;

  // Two questions about one file, which is chosen once.
  await upload(file('é "q".csv', "series;month;value\na;01/02/2020;1,234\n"));
  expect(await text()).not.toMatch(/invalid_request|option/);
  for (const _ of [1, 2]) await go(() => page.getByRole("button", { name: /^(Feb 2020|1234)$/ }).click());
  expect(await rows("Series").allInnerTexts()).toEqual([expect.stringMatching(/Feb 2020 to Feb 2020\s+1,234/)]);
  expect(await page.locator("h1").innerText()).toBe('é "q"');
  expect(await site.client.keys("*held-files*")).toEqual([]);

  await upload(file("notes.csv", "nothing to see"));
  expect(await alert()).toContain("nothing to see");

  await upload(file("jobs.csv", jobsCsv(60)), file("more.csv", jobsCsv(120, 60)));
  await upload(file("jobs.csv", jobsCsv(30)));
  expect((await dataset("jobs")).version).toBe(1);
  await field("Or keep both, under another name").fill("short");
  await press("Continue");
  await upload(file("short.csv", jobsCsv(120, 90)));
  await press("Replace");
  expect((await dataset("short")).series[0]).toMatchObject({ first_month: 24_210, last_month: 24_239 });

  // The page of a run reloads by itself.
  const adjustments = (value: number) => file("a.csv", `series,type,month,value\n..,change,2021-01,${value}\n`);
  await page.goto("/pages/dataset?name=jobs");
  await unfold("Options");
  await field("Hierarchy file").setInputFiles(file("tree.csv", HIERARCHY));
  await field("Adjustments file").setInputFiles(adjustments(10));
  await field("Model").selectOption("VAR");
  await press("Project");
  await site.worker();
  await rows("Industries").first().waitFor();
  await press(`Parts of ${TOTAL}`);
  expect(await rows("Industries").count()).toBe(4);
  await follow(DOTS);
  expect(await page.getByRole("img", { name: /^Jobs in/ }).count()).toBe(1);

  const stored = async () =>
    (await api.get("/projections/jobs/adjustments", AUTH)).body.adjustments.map(({ value }) => value);
  await follow("jobs");
  await unfold("Options");
  await field("Adjustments file").setInputFiles(adjustments(20));
  await press("Project");
  expect(await stored()).toEqual([10]);
  await press("Replace");
  expect(await stored()).toEqual([20]);
  await page.goto("/pages/adjustments?projection=jobs");
  await field("Adjustments file").setInputFiles(adjustments(30));
  await press("Add");
  expect(await stored()).toEqual([20, 30]);

  await page.goto("/pages/dataset?name=short");
  await unfold("Options");
  await page.getByRole("textbox", { name: "Name" }).fill("jobs");
  await press("Project");
  expect(await text()).toContain('There is already a projection "jobs", of the dataset "jobs"');

  const request = { model_name: "VAR", dataset: "short", outcome: DOTS, predictor_id: 1, long_term_growth_rate: 0 };
  await api.call("PUT", "/schedules/jobs", { cron: "0 3 1 1 *", requests: [request] }, AUTH);
  await page.goto("/pages/projection?name=jobs");
  await page.getByRole("heading", { name: "Run again" }).waitFor();
  await press("Schedule");
  expect(await text()).toContain('The schedule "jobs" runs 1 request');
  await follow("Cancel");
  await unfold("Options");
  await field("Base month").fill("2016-06");
  await press("Project");
  expect(await text()).toContain('would take the place of the table of "jobs"');
  await follow("Cancel");

  // A batch that failed on too few months is retried on a longer upload.
  await follow("Overview");
  await press("Run now");
  await page.getByRole("button", { name: "Retry" }).waitFor();
  const batch = page.url();
  await api.call("PUT", "/datasets/short", jobsCsv(), AUTH);
  await page.goto(batch);
  expect(await text()).toContain('version 2 of dataset "short", and version 3 is the newest');
  await press("Retry on the newest dataset");
  await rows(`Best scores for ${DOTS}`).waitFor();

  await follow("Overview");
  await follow("Start a predictor search");
  await follow("jobs");
  await field("Outcome").fill(FORMULA);
  await field("Months held out").fill("6");
  await field("Most predictors in a set").fill("1");
  await press("Start search");
  await rows("Leaderboard").first().waitFor();

  await page.goto("/pages/projection?name=jobs");
  await press("Delete this projection");
  await press("Delete");
  expect((await api.get("/projections", AUTH)).body.projections).toEqual([]);
});
