import { readFileSync } from "node:fs";
import type { ArimaOrder } from "../../../src/models/arima/index.ts";

export interface ExpectedFit {
  name: string;
  form: string;
  aic: number;
  aicc: number;
  coefficients: Record<string, number>;
  forecast: number[];
}

const read = (name: string) =>
  JSON.parse(readFileSync(new URL(`../../fixtures/arima/${name}.json`, import.meta.url), "utf8"));

export const searches: (ExpectedFit & { values: number[]; kpss: { lags: number; statistic: number } })[] =
  read("searches");
export const fits: (ExpectedFit & { order: ArimaOrder })[] = read("fits");
export const minima: { start: number[]; point: number[]; gradientCount: number }[] = read("bfgs");

export function seriesNamed(name: string): Float64Array {
  const found = searches.find((search) => search.name === name);
  if (!found) throw new Error(`No fixture is named ${name}`);
  return Float64Array.from(found.values);
}

export function orderOf([p, d, q]: number[], [P, D, Q]: number[], constant = false): ArimaOrder {
  return { p, d, q, P, D, Q, constant };
}
