import { expect, test } from "vitest";
import { estimateNights } from "../../src/queue/storage/nights-left.ts";
import { DAY_MS, HOUR_MS } from "../../src/queue/storage/usage.ts";
import { range } from "../support/requests.ts";

const now = 1000 * DAY_MS + 10 * HOUR_MS;
/** Nights of 100 bytes at 02:00, the last of them today. */
const nights = (count: number) =>
  range(count).map((ago) => ({ kind: "results", time: now - 8 * HOUR_MS - ago * DAY_MS, bytes: 100 }));
const estimate = (freeBytes: number, hours, facts = {}) =>
  estimateNights({
    now,
    freeBytes,
    hours,
    purgedAt: 0,
    retentionMs: { results: 35 * DAY_MS },
    otherNightlyBytes: 0,
    ...facts,
  });

test("after one night, the room is divided by that night", () => {
  expect(estimate(1050, nights(1))).toEqual({ nights: 10, nightlyBytes: 100 });
  expect(estimate(50, nights(1)).nights).toBe(0);
});

test("the room that a batch needs while it runs is set aside", () => {
  expect(estimate(1050, [...nights(1), { kind: "peak", time: now - DAY_MS, bytes: 700 }]).nights).toBe(3);
});

test("a Redis that holds the whole retention never fills, however little is left", () => {
  expect(estimate(3500, nights(1)).nights).toBeNull();
  expect(estimate(3300, nights(1)).nights).toBe(33);
  expect(estimate(150, nights(35)).nights).toBeNull();
});

test("runs that were purged or are held for the archive free nothing", () => {
  expect(estimate(550, nights(35), { purgedAt: now - 10 * DAY_MS }).nights).toBe(5);
  expect(estimate(550, nights(35), { retentionMs: { results: Infinity } }).nights).toBe(5);
});

test("uncollected results count, and a night without runs does not hide the pace", () => {
  // Runs expire as fast as they come, so only the uncollected 100 bytes a night use up the 550.
  expect(estimate(550, nights(35), { otherNightlyBytes: 100 }).nights).toBe(5);
  expect(estimate(1000, nights(8).slice(1)).nightlyBytes).toBeCloseTo(600 / 7);
  expect(estimate(1000, [])).toEqual({ nights: null, nightlyBytes: 0 });
});
