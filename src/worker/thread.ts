// What a worker's calculation threads run. Each export is one of the tasks in tasks.ts.
import { workerData } from "node:worker_threads";
import { LRUCache } from "lru-cache";
import type { Dataset } from "../datasets/dataset.ts";
import { evaluate, type Stage } from "../pipeline/calculate.ts";
import type { RequestLabel } from "../pipeline/describe.ts";
import { jobResultOf } from "../queue/jobs/job-result.ts";
import { finishSearch, type Leaderboard, type SearchPart, scoreSearchPart } from "../search/index.ts";
import { loadPlugins } from "./plugins.ts";
import {
  type CalculationReply,
  type CalculationTask,
  type Dispatch,
  PROGRESS,
  type SharedDataset,
  type Tasks,
} from "./tasks.ts";

export * from "./projections/thread.ts";

await loadPlugins(workerData?.modelsDir);

const PARSED_DATASET_BYTES = 24 * 2 ** 20;
const parsedDatasets = new LRUCache<string, Dataset>({ maxSize: PARSED_DATASET_BYTES });

function parseDataset({ digest, bytes }: SharedDataset): Dataset {
  const dataset: Dataset = parsedDatasets.get(digest) ?? new Map(JSON.parse(Buffer.from(bytes).toString()));
  parsedDatasets.set(digest, dataset, { size: Math.min(bytes.byteLength, PARSED_DATASET_BYTES) });
  return dataset;
}

/** Thrown to leave the pipeline for a request that needs the heavy pool or its dataset first. */
class Deferral {
  readonly label: RequestLabel;

  constructor(label: RequestLabel) {
    this.label = label;
  }
}

export function calculation({ task, progress }: Dispatch<CalculationTask>): CalculationReply {
  const timings: Record<string, number> = {};
  let current: Stage | undefined;
  let since = 0;
  function startStage(stage: Stage | undefined): void {
    const time = performance.now();
    if (current) timings[current] = Math.round((time - since) * 1000) / 1000;
    if (stage) Atomics.store(progress, 0, PROGRESS.indexOf(stage));
    [current, since] = [stage, time];
  }

  try {
    const evaluation = evaluate(task.payload, {
      outputFormat: task.outputFormat,
      onStage: startStage,
      onDecoded(label) {
        const lacksDataset = label.dataset !== null && task.dataset === undefined;
        if (lacksDataset || (label.heavy && !task.mayBeHeavy)) throw new Deferral(label);
      },
      dataset: () => (task.dataset ? parseDataset(task.dataset) : undefined),
    });
    const jobResult = jobResultOf(evaluation, timings);
    startStage(undefined);
    return { jobResult };
  } catch (error) {
    if (error instanceof Deferral) return { deferred: error.label };
    throw error;
  }
}

export function calculations({ task, progress }: Dispatch<Tasks["calculations"]["task"]>): CalculationReply[] {
  return task.tasks.map((member, index) => {
    task.position[0] = index;
    return calculation({ task: member, progress });
  });
}

export function searchPart({ task, progress }: Dispatch<Tasks["searchPart"]["task"]>): SearchPart {
  Atomics.store(progress, 0, PROGRESS.indexOf("backtest"));
  return scoreSearchPart(task.plan, parseDataset(task.dataset), task.part);
}

export function leaderboard({ task, progress }: Dispatch<Tasks["leaderboard"]["task"]>): Leaderboard {
  Atomics.store(progress, 0, PROGRESS.indexOf("forecast"));
  return finishSearch(task.plan, parseDataset(task.dataset), task.parts);
}
