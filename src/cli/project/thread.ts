import { runForecastTask } from "../../projection/forecast/index.ts";
import type { ForecastTask, OwnForecast } from "../../projection/forecast/tasks.ts";
import type { Prepare } from "../../worker/ordered-pool/index.ts";
import { loadPlugins } from "../../worker/plugins.ts";

export interface ForecastSetup {
  modelsDir: string | undefined;
}

const prepare: Prepare<ForecastSetup, ForecastTask, OwnForecast> = async ({ modelsDir }) => {
  await loadPlugins(modelsDir);
  return (task) => runForecastTask(task);
};

export default prepare;
