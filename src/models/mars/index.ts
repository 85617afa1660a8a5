import { extendSeason, STL_MIN_LENGTH, stl } from "../../numerics/stl.ts";
import type { FitSummary, Model } from "../model.ts";
import { fitSpline, type Spline, splineValue } from "./spline.ts";

/** A piecewise linear fit of the STL trend, whose last piece is carried on, plus the season. */
export const marsModel: Model = {
  name: "MARS",
  usesPredictors: false,
  cost: "light",
  monthsNeeded: () => STL_MIN_LENGTH,
  fit({ outcome, firstMonth }) {
    const { trend, season } = stl(outcome);
    const spline = fitSpline(trend);
    return {
      predict(horizon) {
        const forecast = extendSeason(season, horizon);
        for (let h = 0; h < horizon; h++) forecast[h] += splineValue(spline, outcome.length + h);
        return forecast;
      },
      summary: () => summarise(spline, firstMonth),
    };
  },
};

function summarise(spline: Spline, firstMonth: number): FitSummary {
  const hingeNames = spline.hinges.map(({ knot, rises }) =>
    rises ? `h(month-${firstMonth + knot})` : `h(${firstMonth + knot}-month)`,
  );
  const names = ["(Intercept)", ...hingeNames];
  const coefficients = [spline.intercept, ...spline.coefficients];
  return {
    form: names.join(" "),
    rsq: spline.rsq,
    generalizedRsq: spline.generalizedRsq,
    details: { terms: names.map((term, i) => ({ term, coefficient: coefficients[i] })), gcv: spline.gcv },
  };
}
