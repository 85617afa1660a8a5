import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { nelderMead } from "../../src/numerics/nelder-mead.ts";

const searches = JSON.parse(readFileSync(new URL("../fixtures/ets/searches.json", import.meta.url), "utf8"));

const objectives = {
  rosenbrock: ([x, y]) => 100 * (y - x ** 2) ** 2 + (1 - x) ** 2,
  fenced: ([x, y, z]) => (x > 1 || y > 1 ? Infinity : (x - 2) ** 2 + 3 * (y - 0.3) ** 2 + (z - 41) ** 2),
  rugged: ([x, y]) => (x - 0.7) ** 2 + 2 * (y + 0.4) ** 2 + Math.sin(40 * x) * Math.cos(31 * y),
};

const closeTo = (point) => point.map((x) => expect.closeTo(x, 8));

describe("nelderMead", () => {
  it.each(searches)("visits the points that R's optim does on $objective, limit $limit", (search) => {
    const visited = [];
    const watched = (point) => {
      visited.push([...point]);
      return objectives[search.objective](point);
    };
    const found = nelderMead(watched, Float64Array.from(search.start), search.limit);

    expect(visited).toEqual(search.visited.map(closeTo));
    expect([...found.point]).toEqual(closeTo(search.point));
    expect(found.value).toBeCloseTo(search.value, 8);
    expect(found).toMatchObject({ converged: search.converged, evaluations: visited.length });
  });

  it("treats NaN as a forbidden point", () => {
    const bowl = ([x, y]) => (x > 1 ? Number.NaN : (x - 0.9) ** 2 + (y - 5) ** 2);
    const { point } = nelderMead(bowl, Float64Array.of(0.8, 7), 500);
    expect([...point]).toEqual([expect.closeTo(0.9, 2), expect.closeTo(5, 2)]);
  });

  it("gives back a forbidden start, unconverged", () => {
    const found = nelderMead(() => Infinity, Float64Array.of(1, 2), 500);
    expect(found).toEqual({ point: Float64Array.of(1, 2), value: Infinity, evaluations: 1, converged: false });
  });

  it("stops when only the start is allowed, whatever the limit", () => {
    const pinhole = ([x, y]) => (x === 1 && y === 2 ? 3 : Infinity);
    expect(nelderMead(pinhole, Float64Array.of(1, 2), Infinity)).toMatchObject({ value: 3 });
  });

  it("leaves its start untouched", () => {
    const start = Float64Array.of(-1.2, 1);
    nelderMead(objectives.rosenbrock, start, 500);
    expect([...start]).toEqual([-1.2, 1]);
  });
});
