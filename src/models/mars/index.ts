import type { Model } from "../model.ts";

export const marsModel: Model = {
  name: "MARS",
  usesPredictors: false,
  cost: "light",
  monthsNeeded: () => 25,
  fit() {
    throw new Error("MARS is not implemented");
  },
};
