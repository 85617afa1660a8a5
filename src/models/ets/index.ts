import type { Model } from "../model.ts";

export const etsModel: Model = {
  name: "ETS",
  usesPredictors: false,
  cost: "heavy",
  monthsNeeded: () => 25,
  fit() {
    throw new Error("ETS is not implemented");
  },
};
