import type { Model } from "../model.ts";

export const bvarModel: Model = {
  name: "BVAR",
  usesPredictors: true,
  cost: "heavy",
  monthsNeeded: () => 25,
  fit() {
    throw new Error("BVAR is not implemented");
  },
};
