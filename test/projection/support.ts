import { expect } from "vitest";
import { finishProjection, planProjection, seriesToForecast } from "../../src/projection/index.ts";

/** December 2014 */
export const BASE = 2014 * 12 + 11;

export const range = (length) => Array.from({ length }, (_, index) => index);
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;
export const monthAfterBase = (h) => `${Math.floor((BASE + h) / 12)}-${String(((BASE + h) % 12) + 1).padStart(2, "0")}`;

export function seeded(seed) {
  let state = Math.imul(seed + 1, 2654435761) >>> 1 || 1;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return Object.assign(random, {
    integer: (least, most) => least + Math.floor(random() * (most - least + 1)),
    pick: (items) => items[Math.floor(random() * items.length)],
  });
}

/** A series that ends at the base month, with a trend, a season and a little noise. */
export function jobs(level, { months = 96, seed = level, season = 0.05, noise = 0.004, end = BASE } = {}) {
  const random = seeded(seed);
  const values = range(months).map((t) =>
    Math.round(
      level *
        (1 + 0.0008 * (t - months)) *
        (1 + season * Math.sin((t * Math.PI) / 6 + seed) + noise * (random() - 0.5)),
    ),
  );
  return { firstMonth: end - months + 1, values };
}

export const total = (...parts) => ({
  ...parts[0],
  values: parts[0].values.map((_, t) => sum(parts.map(({ values }) => values[t]))),
});
export const edited = (series, edit) => ({
  ...series,
  values: series.values.map((value, t) => edit(value, series.firstMonth + t)),
});
export const rowsOf = (families) =>
  Object.entries(families).flatMap(([parent, children]) => children.map((series) => ({ series, parent })));

export const named = (projection, name) => projection.series.find((series) => series.name === name);
export const year = (projection, name, n) => mean(named(projection, name).forecast.slice(12 * n - 12, 12 * n));

/** A random tree, as each node's leaves and its children. */
export function randomTree(random, prefix, depth) {
  const nodes = [];
  const grow = (name, left) => {
    const node = { name, children: [], leaves: [name] };
    nodes.push(node);
    if (left > 0 && (left === depth || random() < 0.7)) {
      const children = range(random.integer(left === depth ? 2 : 1, 4)).map((k) => grow(`${name}${k}`, left - 1));
      node.children = children.map((child) => child.name);
      node.leaves = children.flatMap((child) => child.leaves);
    }
    return node;
  };
  grow(prefix, depth);
  return nodes;
}

/**
 * A table of nested areas by nested industries, with every total, as a dataset and its hierarchy. With no levels of
 * areas it is a tree. `suppressed` is the share of the series below the top that are not published.
 */
export function randomTable(random, { areaDepth, industryDepth, suppressed = 0 }) {
  const [areas, industries] = [randomTree(random, "A", areaDepth), randomTree(random, "i", industryDepth)];
  const cells = new Map();
  for (const area of areas[0].leaves) {
    for (const industry of industries[0].leaves) {
      const level = random() < 0.15 ? 0 : Math.round(10 ** (4 * random()));
      cells.set(
        `${area}:${industry}`,
        jobs(level, { months: 36, season: 0.3 * random(), noise: 0.05, seed: cells.size }),
      );
    }
  }
  const dataset = new Map();
  const hierarchy = [];
  for (const area of areas) {
    for (const industry of industries) {
      const parent = `${area.name}:${industry.name}`;
      const parts = area.leaves.flatMap((a) => industry.leaves.map((i) => cells.get(`${a}:${i}`)));
      const isHidden = dataset.size > 0 && random() < suppressed;
      dataset.set(parent, isHidden ? { firstMonth: BASE, values: [1] } : total(...parts));
      for (const child of industry.children)
        hierarchy.push({ series: `${area.name}:${child}`, parent, grouping: "industry" });
      for (const child of area.children)
        hierarchy.push({ series: `${child}:${industry.name}`, parent, grouping: "area" });
    }
  }
  return { dataset, hierarchy };
}

/** Forecasts that disagree far more than a model's would, with bands of every width. Some go below zero. */
export function wildForecasts(plan, random) {
  return seriesToForecast(plan).map(({ name, key, history }) => {
    const lastYear = history.values.slice(-12);
    const [drift, width] = [2.4 * random() - 1.2, 10 ** (-2.5 * random()) * (mean(lastYear) + 1)];
    const forecast = range(120).map((h) => Math.round(lastYear[h % 12] * (1 + (drift * h) / 120) + 2 * random() - 1));
    const band = (multiple) =>
      forecast.map((value, h) => value + Math.round(multiple * width * Math.sqrt((h + 1) / 120)));
    const intervals = { lower_80: band(-1), upper_80: band(1), lower_95: band(-1.5), upper_95: band(1.5) };
    return { name, key, model: plan.model, forecast, intervals, lastYear, pastGrowth: null, flags: [], notes: [] };
  });
}

export function projectWildly(dataset, options, seed) {
  const plan = planProjection(dataset, options);
  return finishProjection(plan, wildForecasts(plan, seeded(seed)));
}

/** Whole, non-negative values inside their bands, and sums that are exact. */
export function expectCoherent({ series, families, decimals }) {
  const units = (value) => Math.round(value * 10 ** decimals);
  const byName = new Map(series.map((one) => [one.name, one]));
  const faults = [];
  for (const { name, forecast, intervals: bands } of series) {
    const isSound = (value, h) =>
      units(value) / 10 ** decimals === value &&
      [0, bands.lower_95[h], bands.lower_80[h], value, bands.upper_80[h], bands.upper_95[h]].every(
        (edge, k, all) => k === 0 || all[k - 1] <= edge,
      );
    if (forecast.length !== 120 || !forecast.every(isSound)) faults.push(`the values of ${name}`);
  }
  for (const { parent, children } of families) {
    const [top, ...parts] = [parent, ...children].map((name) => {
      const { forecast, two_year_jobs, ten_year_jobs } = byName.get(name);
      return [...forecast, two_year_jobs, ten_year_jobs].map(units);
    });
    const month = top.findIndex((value, h) => value !== sum(parts.map((part) => part[h])));
    if (month >= 0) faults.push(`the sum of ${parent} at ${month}`);
  }
  expect(faults).toEqual([]);
}
