import type { Model } from "../model.ts";
import { fitAutoArima } from "./fit.ts";
import { PERIOD } from "./order.ts";

export { type ArimaFit, fitArima, fitAutoArima } from "./fit.ts";
export type { ArimaOrder } from "./order.ts";

export const autoArimaModel: Model = {
  name: "Auto-ARIMA",
  usesPredictors: false,
  cost: "heavy",
  monthsNeeded: () => PERIOD + 1,
  fit: ({ outcome }) => fitAutoArima(outcome),
};
