import type { Model } from "../model.ts";

export const autoArimaModel: Model = {
  name: "Auto-ARIMA",
  usesPredictors: false,
  cost: "heavy",
  monthsNeeded: () => 25,
  fit() {
    throw new Error("Auto-ARIMA is not implemented");
  },
};
