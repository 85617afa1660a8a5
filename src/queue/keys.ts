export const QUEUE_NAMES = {
  jobs: "calc-jobs",
  results: "calc-results",
  schedules: "calc-schedules",
  searches: "calc-searches",
  projections: "calc-projections",
} as const;

/** Users' text comes last in a key and after a fixed word, so that it cannot name another kind of key. */
export function createKeys(prefix: string) {
  const named = (kind: string) => (id: string | number) => `${prefix}:${kind}:${id}`;
  return {
    unpackedRuns: `${prefix}:unpacked-runs`,
    history: named("history"),
    batch: named("batch"),
    batches: `${prefix}:batches`,
    openBatches: `${prefix}:open-batches`,
    dataset: named("dataset"),
    datasetSeries: named("dataset-series"),
    datasets: `${prefix}:datasets`,
    schedule: named("schedule"),
    schedules: `${prefix}:schedules`,
    scheduleRequests: named("schedule-requests"),
    search: named("search"),
    searches: `${prefix}:searches`,
    projection: named("projection"),
    projections: `${prefix}:projections`,
    projectionRuns: named("projection-runs"),
    projectionRun: named("projection-run"),
    projectionInputs: named("projection-inputs"),
    projectionOutput: named("projection-output"),
    metrics: `${prefix}:metrics`,
    workers: `${prefix}:workers`,
    usage: `${prefix}:usage`,
    archive: `${prefix}:archive`,
    /** Never set. Deleting it is a write that changes nothing. */
    nothing: `${prefix}:nothing`,
    reservations: `${prefix}:reservations`,
  };
}

export type Keys = ReturnType<typeof createKeys>;
