import { mkdirSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { isoMonth } from "../../src/input/months.ts";
import { launchBrowser } from "../support/browser.ts";
import { startSite } from "../support/service.ts";

const API_TOKEN = "token";
export const AUTH = { authorization: `Bearer ${API_TOKEN}` };

/** Each run leaves its pictures here, to be looked at. */
const SCREENSHOTS = ".cache/screenshots";

export const MARKUP = `<img src=x onerror=alert(1)>"it's" &amp; 🙂`;
export const TOTAL = "All/jobs?x=1#y";
export const [STEPPED, FORMULA, DOTS, LONG] = [MARKUP, "=1+1", "..", `Long${"W".repeat(150)}`];
export const PARTS = [STEPPED, FORMULA, DOTS, LONG];

const cell = (text: string) => `"${text.replaceAll('"', '""')}"`;
export const file = (name: string, text: string) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });

/** Four parts and their total, from January 2010. One steps up by 600 in January 2019. */
export function jobsCsv(months = 120, from = 0) {
  const rows = Array.from({ length: months - from }, (_, index) => {
    const at = from + index;
    const parts = PARTS.map((_, part) =>
      Math.round(
        1000 * (part + 1) + 2 * at + 40 * Math.sin((at * Math.PI) / 6) + ((at * at * 7919 * (part + 1)) % 401) / 36,
      ),
    );
    if (at >= 108) parts[0] += 600;
    const values = [parts.reduce((sum, value) => sum + value), ...parts];
    return [TOTAL, ...PARTS]
      .map((name, series) => `${cell(name)},${isoMonth(24_120 + at)},${values[series]}\n`)
      .join("");
  });
  return `series,month,value\n${rows.join("")}`;
}

export const HIERARCHY = `series,parent\n${PARTS.map((part) => `${cell(part)},${cell(TOTAL)}\n`).join("")}`;

/** A service with a token and no worker yet, and a browser at a laptop's size. The test fails on a script error or a foreign request. */
export async function startOffice({ javaScriptEnabled = true } = {}) {
  const site = await startSite({ env: { API_TOKEN } });
  const [api, browser] = await Promise.all([site.serve(["--no-worker"]), launchBrowser()]);
  const surprises: string[] = [];
  onTestFinished(async () => {
    await browser.close();
    expect(surprises).toEqual([]);
  });
  const context = await browser.newContext({
    baseURL: api.url,
    viewport: { width: 1366, height: 768 },
    httpCredentials: { username: "analyst", password: API_TOKEN },
    timezoneId: "America/New_York",
    javaScriptEnabled,
  });
  context.setDefaultTimeout(60_000);
  context.on("weberror", (error) => surprises.push(String(error.error())));
  context.on(
    "request",
    (request) => request.url().startsWith(api.url) || /^data:/.test(request.url()) || surprises.push(request.url()),
  );
  context.on("console", (message) => /status of 4\d\d/.test(message.text()) || surprises.push(message.text()));

  async function openTab(address: string) {
    const page = await context.newPage();
    await page.goto(address);
    const go = async (action: () => Promise<unknown>) =>
      void (await Promise.all([page.waitForEvent("load"), action()]));
    return {
      page,
      go,
      field: (label: string) => page.getByLabel(label, { exact: true }),
      press: (name: string) => go(() => page.getByRole("button", { name, exact: true }).first().click()),
      follow: (name: string) => go(() => page.getByRole("link", { name, exact: true }).first().click()),
      unfold: (summary: string) => page.getByText(summary, { exact: true }).click(),
      text: () => page.locator("main").innerText(),
      alert: () => page.getByRole("alert").innerText(),
      rows: (label: string) => page.getByRole("region", { name: label, exact: true }).locator("tbody tr"),
      /** Takes a picture, and checks what must hold on every page. */
      async inspect(name: string) {
        mkdirSync(SCREENSHOTS, { recursive: true });
        await page.screenshot({ path: `${SCREENSHOTS}/${name}.png` });
        const faults = await page.evaluate(() => ({
          width: document.documentElement.scrollWidth,
          unlabelled: [...document.querySelectorAll("input:not([type=hidden]), select, textarea")]
            .filter((control) => control.labels.length === 0)
            .map((control) => control.name),
          injected: document.querySelectorAll("img, [onerror], script:not([src])").length,
          leaked: document.querySelector("main").textContent.match(/undefined|NaN|\[object|\bnull\b|\bfalse\b/)?.[0],
        }));
        expect(faults, name).toEqual({ width: 1366, unlabelled: [], injected: 0, leaked: undefined });
      },
    };
  }
  return { site, api, openTab };
}
