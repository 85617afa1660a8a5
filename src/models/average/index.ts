import type { Model } from "../model.ts";

export const averageModel: Model = {
  name: "Average",
  usesPredictors: false,
  cost: "light",
  monthsNeeded: () => 25,
  fit() {
    throw new Error("Average is not implemented");
  },
};
