import { roundTo } from "../../numerics/round.ts";
import { extendSeason, STL_MIN_LENGTH, stl } from "../../numerics/stl.ts";
import type { Model } from "../model.ts";

const MONTHS_AVERAGED = 12;

/** Last year's mean STL trend, held flat, plus the season. Each part is rounded by itself. */
export const averageModel: Model = {
  name: "Average",
  usesPredictors: false,
  cost: "light",
  monthsNeeded: () => STL_MIN_LENGTH,
  fit({ outcome, decimals = 0 }) {
    const { trend, season } = stl(outcome);
    const total = trend.subarray(-MONTHS_AVERAGED).reduce((sum, value) => sum + roundTo(value, decimals), 0);
    const level = roundTo(total / MONTHS_AVERAGED, decimals);
    return {
      predict(horizon) {
        const forecast = extendSeason(season, horizon);
        for (let h = 0; h < horizon; h++) forecast[h] = level + roundTo(forecast[h], decimals);
        return forecast;
      },
      summary: () => ({ form: "Average(12)", details: { level } }),
    };
  },
};
