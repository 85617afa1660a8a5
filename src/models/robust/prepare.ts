import { bridgeClosedMonths, findClosedMonths } from "./closed-months.ts";
import { type Growth, measureGrowth } from "./growth.ts";
import { isExactCount } from "./kind.ts";
import { chooseScale, type Scale } from "./scale.ts";
import { blendMemory, detrend, SEASON_MEMORIES, type Season, smoothSeason, trackSeason } from "./season.ts";
import { findShocks, type Shock, shockChanges } from "./shocks.ts";
import { fillSuppressed } from "./suppressed.ts";
import { findSurprises, type Surprises } from "./surprises.ts";

/** One series taken apart into shocks, season and the rest. It depends on no other series. */
export interface PreparedSeries {
  readonly firstMonth: number;
  readonly scale: Scale;
  /** Whether the values were published unrounded, in whole jobs. */
  readonly isExact: boolean;
  /** Which of the 12 months after the series are zero every year. */
  readonly closed: readonly boolean[];
  /** The series on the model's scale. */
  readonly modelled: Float64Array;
  readonly surprises: Surprises;
  readonly shocks: readonly Shock[];
  /** How much each month counts in a fit: 1, or less if it is in a shock or was suppressed. */
  readonly trust: Float64Array;
  /** `modelled` without the shocks' changes. The past is shifted, so both end at the same value. */
  readonly calm: Float64Array;
  /** One pattern for each of `SEASON_MEMORIES`. */
  readonly seasons: readonly Season[];
  /** The seasonal effect of every month and of the 12 that follow. */
  readonly season: Float64Array;
  /** `calm` less `season`. */
  readonly adjusted: Float64Array;
  readonly growth: Growth;
}

const SHOCK_TRUST = 0.15;

export function prepareSeries(published: Float64Array, firstMonth: number): PreparedSeries {
  const n = published.length;
  const scale = chooseScale(published);
  const { values, months: suppressed } = fillSuppressed(published, scale.grid);
  const closed = findClosedMonths(published);
  bridgeClosedMonths(values, closed);
  const modelled = new Float64Array(n);
  for (let t = 0; t < n; t++) modelled[t] = scale.toModel(values[t]);
  const surprises = findSurprises(values, modelled, scale);
  const shocks = findShocks(surprises, firstMonth);

  const removed = shockChanges(surprises, shocks);
  const calm = new Float64Array(n);
  for (let t = n - 1, shift = 0; t >= 0; shift += removed[t--]) calm[t] = modelled[t] + shift;
  const trust = new Float64Array(n).fill(1);
  for (const { start, end } of shocks) trust.fill(SHOCK_TRUST, start, end + 1);
  for (const t of suppressed) trust[t] = SHOCK_TRUST;

  const detrended = detrend(calm);
  const seasons = SEASON_MEMORIES.map((memory) => trackSeason(detrended, trust, memory));
  const season = smoothSeason(detrended, trust, blendMemory(seasons));
  const adjusted = new Float64Array(n);
  for (let t = 0; t < n; t++) adjusted[t] = calm[t] - season[t];
  const growth = measureGrowth(adjusted, trust);
  const isExact = isExactCount(published);
  return {
    firstMonth,
    scale,
    isExact,
    closed,
    modelled,
    surprises,
    shocks,
    trust,
    calm,
    seasons,
    season,
    adjusted,
    growth,
  };
}

/** The seasonal effect `step + 1` months after the series. */
export function seasonAhead({ season }: PreparedSeries, step: number): number {
  return season[season.length - 12 + (step % 12)];
}

/** A forecast on the model's scale for `step + 1` months after the series, in the series' own units. */
export function valueAhead({ scale, closed }: PreparedSeries, modelled: number, step: number): number {
  return closed[step % 12] ? 0 : scale.toValue(modelled);
}

/** The month counters of the months that count less. */
export function discountedMonths({ trust, firstMonth }: PreparedSeries): number[] {
  return [...trust.keys()].filter((t) => trust[t] < 1).map((t) => firstMonth + t);
}
