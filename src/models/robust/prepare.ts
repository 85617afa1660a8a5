import { chooseScale, type Scale } from "./scale.ts";
import { detrend, SEASON_MEMORIES, type Season, smoothSeason, trackSeason } from "./season.ts";
import { findShocks, type Shock, shockChanges } from "./shocks.ts";
import { findSurprises, LEAST_DEVIATION, type Surprises } from "./surprises.ts";

/** One series taken apart into shocks, season and the rest. It depends on no other series. */
export interface PreparedSeries {
  readonly scale: Scale;
  /** The series on the model's scale. */
  readonly modelled: Float64Array;
  readonly surprises: Surprises;
  readonly shocks: readonly Shock[];
  /** How much each month counts in a fit: 1, or less during a shock. */
  readonly trust: Float64Array;
  /** `modelled` without the shocks' changes. The past is shifted, so both end at the same value. */
  readonly calm: Float64Array;
  /** One pattern for each of `SEASON_MEMORIES`. */
  readonly seasons: readonly Season[];
  /** The seasonal effect of every month and of the 12 that follow. */
  readonly season: Float64Array;
  /** `calm` less `season`. */
  readonly adjusted: Float64Array;
  /** The mean monthly change of `adjusted`, and the standard deviation about it. */
  readonly drift: number;
  readonly volatility: number;
}

/** Two years give each calendar month two changes. */
export const MONTHS_NEEDED = 25;
export const P = { trust: 0.25, sharp: 20, prior: 0.7 };

/** Averages the memories by how well each did, which is steadier than taking the best. */
function blendMemory(seasons: readonly Season[]): number {
  const least = Math.min(...seasons.map(({ error }) => error)) + LEAST_DEVIATION;
  let [sum, total] = [0, 0];
  seasons.forEach(({ error }, i) => {
    const weight = (least / (error + LEAST_DEVIATION)) ** P.sharp;
    sum += weight * SEASON_MEMORIES[i];
    total += weight;
  });
  return sum / total;
}

function changeMoments(series: Float64Array, trust: Float64Array): { drift: number; volatility: number } {
  let sum = 0;
  let squares = 0;
  let total = 0;
  for (let t = 1; t < series.length; t++) {
    const change = series[t] - series[t - 1];
    sum += trust[t] * change;
    squares += trust[t] * change * change;
    total += trust[t];
  }
  const drift = sum / total;
  return { drift, volatility: Math.sqrt(Math.max(squares / total - drift * drift, LEAST_DEVIATION ** 2)) };
}

export function prepareSeries(values: Float64Array): PreparedSeries {
  const n = values.length;
  const scale = chooseScale(values);
  const modelled = new Float64Array(n);
  for (let t = 0; t < n; t++) modelled[t] = scale.toModel(values[t]);
  const surprises = findSurprises(values, modelled, scale);
  const shocks = findShocks(surprises);

  const removed = shockChanges(surprises, shocks);
  const calm = new Float64Array(n);
  for (let t = n - 1, shift = 0; t >= 0; shift += removed[t--]) calm[t] = modelled[t] + shift;
  const trust = new Float64Array(n).fill(1);
  for (const { start, end } of shocks) trust.fill(P.trust, start, end + 1);

  const detrended = detrend(calm);
  const seasons = SEASON_MEMORIES.map((memory) => trackSeason(detrended, trust, memory));
  const season = smoothSeason(detrended, trust, blendMemory(seasons));
  const adjusted = new Float64Array(n);
  for (let t = 0; t < n; t++) adjusted[t] = calm[t] - season[t];
  const moments = changeMoments(adjusted, trust);
  return { scale, modelled, surprises, shocks, trust, calm, seasons, season, adjusted, ...moments };
}

/** The seasonal effect `step + 1` months after the series. */
export function seasonAhead({ season }: PreparedSeries, step: number): number {
  return season[season.length - 12 + (step % 12)];
}

/** The month counters of the months that count less because of a shock. */
export function discountedMonths({ shocks }: PreparedSeries, firstMonth: number): number[] {
  return shocks.flatMap(({ start, end }) => Array.from({ length: end - start + 1 }, (_, i) => firstMonth + start + i));
}
