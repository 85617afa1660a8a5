/**
 * Repeats the last year, moved by the mean year-on-year change.
 * @type {import("calc-engine").Model}
 */
export default {
  name: "Seasonal-Drift",
  usesPredictors: false,
  cost: "light",
  monthsNeeded: () => 24,
  fit({ outcome }) {
    const changes = outcome.subarray(12).map((value, t) => value - outcome[t]);
    const drift = changes.reduce((sum, change) => sum + change) / changes.length;
    const lastYear = outcome.slice(-12);
    return {
      predict: (horizon) =>
        Float64Array.from({ length: horizon }, (_, h) => lastYear[h % 12] + drift * (1 + Math.floor(h / 12))),
      summary: () => ({ form: "Seasonal-Drift[12]", details: { yearly_drift: drift } }),
    };
  },
};
