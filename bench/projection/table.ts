import { isoMonth } from "../../src/input/months.ts";

export const INDUSTRIES = 100;
export const MONTHS = 300;
const FIRST_MONTH = 2000 * 12;

export interface Table {
  series: Map<string, number[]>;
  /** `series,parent,grouping` */
  hierarchy: string[];
}

/** A total, 3 domains, 18 sectors and 78 industries: each one's parent, which comes before it. */
const PARENTS = Array.from({ length: INDUSTRIES }, (_, k) =>
  k === 0 ? -1 : k < 4 ? 0 : k < 22 ? 1 + (k % 3) : 4 + (k % 18),
);

function seededRandom(): () => number {
  let state = 20_150_601;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** From a handful of jobs to thousands, with a trend, a season and a wandering level. */
function randomCell(random: () => number): number[] {
  const [trend, season, phase] = [0.004 * (random() - 0.5), 0.15 * random(), 12 * random()];
  let level = 10 ** (0.5 + 3 * random());
  return Array.from({ length: MONTHS }, (_, t) => {
    level *= 1 + trend + 0.03 * (random() - 0.5);
    return Math.round(level * (1 + season * Math.sin(((t + phase) * Math.PI) / 6) + 0.02 * (random() - 0.5)));
  });
}

/** A state and its areas by 100 nested industries, with both sets of totals. It is the same every time. */
export function makeTable(seriesCount: number): Table {
  const random = seededRandom();
  const areas = Array.from({ length: Math.max(2, Math.round(seriesCount / INDUSTRIES)) }, (_, k) =>
    k === 0 ? "S" : `A${k}`,
  );
  const series = new Map(
    areas.flatMap((area) => PARENTS.map((_, k) => [`${area}:i${k}`, new Array<number>(MONTHS).fill(0)])),
  );
  const hierarchy: string[] = [];
  for (const area of areas) {
    PARENTS.forEach((parent, industry) => {
      if (parent >= 0) hierarchy.push(`${area}:i${industry},${area}:i${parent},industry`);
      if (area !== "S") hierarchy.push(`${area}:i${industry},S:i${industry},area`);
      if (area === "S" || PARENTS.includes(industry)) return;
      const cell = randomCell(random);
      for (let above = industry; above >= 0; above = PARENTS[above]) {
        for (const name of [`${area}:i${above}`, `S:i${above}`]) {
          series.set(name, series.get(name)?.map((value, t) => value + cell[t]) ?? []);
        }
      }
    });
  }
  return { series, hierarchy };
}

export function tidyCsv({ series }: Table): string {
  const months = Array.from({ length: MONTHS }, (_, t) => isoMonth(FIRST_MONTH + t));
  const lines = [...series].map(([name, values]) =>
    values.map((value, t) => `${name},${months[t]},${value}\n`).join(""),
  );
  return `series,month,value\n${lines.join("")}`;
}

export function ensembleRequests({ series }: Table): string {
  const empl_monthCounter = Array.from({ length: MONTHS }, (_, t) => FIRST_MONTH + t);
  const settings = {
    model_name: "Ensemble",
    predictor_id: 0,
    long_term_growth_rate: 0,
    base_date: FIRST_MONTH + MONTHS - 1,
  };
  return [...series]
    .map(([outcome, employment]) => `${JSON.stringify({ ...settings, outcome, employment, empl_monthCounter })}\n`)
    .join("");
}
