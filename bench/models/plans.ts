import type { Model } from "../../src/models/model.ts";

export interface Plan {
  model: string;
  heavy: boolean;
  requests: number;
  /** How many times faster than R it should be. Only the models that R has have one. */
  targetRatio?: number;
  targetMs?: number;
}

/** R's time sets the counts: it needs about a second for an ETS request and 10 to 26 for an Auto-ARIMA. */
const PLANS: Record<string, Pick<Plan, "requests" | "targetRatio" | "targetMs">> = {
  VAR: { requests: 120, targetRatio: 30 },
  Average: { requests: 120, targetRatio: 25 },
  MARS: { requests: 120, targetRatio: 15 },
  ETS: { requests: 24, targetRatio: 20 },
  "Auto-ARIMA": { requests: 6, targetRatio: 50 },
  BVAR: { requests: 60 },
  Ensemble: { requests: 24, targetMs: 1000 },
};
const DEFAULT_REQUESTS = 24;

export function selectPlans(models: readonly Model[], names?: string[], requests?: number): Plan[] {
  if (requests !== undefined && !(Number.isInteger(requests) && requests > 0)) {
    throw new Error("The number of requests must be a whole number above 0.");
  }
  const chosen = names?.map((name) => {
    const model = models.find((known) => known.name.toLowerCase() === name.trim().toLowerCase());
    if (!model) throw new Error(`Unknown model "${name}". Choose from ${models.map((m) => m.name).join(", ")}.`);
    return model;
  });
  return (chosen ?? models).map(({ name, cost }) => ({
    ...PLANS[name],
    model: name,
    heavy: cost === "heavy",
    requests: requests ?? PLANS[name]?.requests ?? DEFAULT_REQUESTS,
  }));
}
