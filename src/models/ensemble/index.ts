import type { Model } from "../model.ts";

export const ensembleModel: Model = {
  name: "Ensemble",
  usesPredictors: true,
  cost: "heavy",
  monthsNeeded: () => 25,
  fit() {
    throw new Error("Ensemble is not implemented");
  },
};
