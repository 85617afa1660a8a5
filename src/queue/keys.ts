export const QUEUE_NAMES = {
  jobs: "calc-jobs",
  results: "calc-results",
  schedules: "calc-schedules",
  searches: "calc-searches",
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
