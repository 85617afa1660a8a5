import type { Model } from "../model.ts";

export const varModel: Model = {
  name: "VAR",
  usesPredictors: true,
  cost: "light",
  monthsNeeded: () => 25,
  fit() {
    throw new Error("VAR is not implemented");
  },
};
