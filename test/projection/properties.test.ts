import { describe, expect, test } from "vitest";
import { expectCoherent, mean, monthAfterBase, named, projectWildly, randomTable, range, seeded } from "./support.ts";

const SEEDS = range(Number(process.env.PROPERTY_SEEDS ?? 8));

const SHAPES = {
  trees: { areaDepth: 0, industryDepth: 4 },
  "trees with suppressed children": { areaDepth: 0, industryDepth: 4, suppressed: 0.25 },
  tables: { areaDepth: 1, industryDepth: 2 },
  "tables with nested areas": { areaDepth: 2, industryDepth: 2 },
  "tables with suppressed cells": { areaDepth: 1, industryDepth: 3, suppressed: 0.2 },
};

const meanTo = ({ forecast }, h) => mean(forecast.slice(h - 12, h));

/** Targets that can all hold, since another projection of the same table has them. Many are on the edge of that. */
function possibleTargets(other, random) {
  const months = range(random.integer(1, 3)).map(() => random.integer(12, 120));
  const family = random.pick(other.families);
  const names = [...range(random.integer(1, 5)).map(() => random.pick(other.series).name)];
  if (family && random() < 0.5) names.push(family.parent, ...family.children);
  return names.map((series) => {
    const h = random.pick(months);
    return {
      h,
      adjustment: { series, type: "target", month: monthAfterBase(h), value: meanTo(named(other, series), h) },
    };
  });
}

describe.each(Object.entries(SHAPES))("random %s", (_, shape) => {
  test.each(SEEDS)("have exact sums, no negative value and every target held (seed %i)", (seed) => {
    const random = seeded(seed);
    const { dataset, hierarchy } = randomTable(random, shape);
    const other = projectWildly(dataset, { hierarchy }, seed + 1000);
    expectCoherent(other);

    const targets = possibleTargets(other, random);
    const adjustments = [
      ...targets.map(({ adjustment }) => adjustment),
      { series: random.pick(other.series).name, type: "growth", value: 20 * random() - 10 },
      { series: random.pick(other.series).name, type: "change", month: "2016-03", until: "2016-08", value: 300 },
    ];
    const projection = projectWildly(dataset, { hierarchy, adjustments }, seed);
    expectCoherent(projection);
    for (const { h, adjustment } of targets) {
      expect(Math.abs(meanTo(named(projection, adjustment.series), h) - adjustment.value)).toBeLessThanOrEqual(1);
    }
  });

  test.each(SEEDS)("pass a change to every total above it, and to nothing beside it (seed %i)", (seed) => {
    const random = seeded(seed);
    const { dataset, hierarchy } = randomTable(random, shape);
    const plain = projectWildly(dataset, { hierarchy }, seed);
    const { name } = random.pick(plain.series);
    const adjustments = [{ series: name, type: "change", month: "2016-01", value: 777 }];
    const changed = projectWildly(dataset, { hierarchy, adjustments }, seed);
    expectCoherent(changed);

    const gainOf = (series) =>
      named(changed, series).forecast.map((value, h) => value - named(plain, series).forecast[h]);
    const above = new Set([name]);
    for (const child of above) {
      for (const { parent, children } of plain.families) if (children.includes(child)) above.add(parent);
    }
    for (const series of above) expect(gainOf(series), series).toEqual(range(120).map((h) => (h < 12 ? 0 : 777)));
    for (const { children } of plain.families.filter((family) => family.children.includes(name))) {
      for (const sibling of children.filter((child) => child !== name))
        expect(new Set(gainOf(sibling)), sibling).toEqual(new Set([0]));
    }
  });
});
