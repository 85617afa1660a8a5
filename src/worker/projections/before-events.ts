import type { ForecastTask } from "../../projection/forecast/tasks.ts";
import type { OwnForecast } from "../../projection/index.ts";
import { pack, unpack } from "../../queue/projections/packing.ts";
import type { ProjectionContext } from "./start.ts";
import { newPosition } from "./tasks.ts";

/** The model's forecast of a series as the data has it, without its breaks and outliers. */
export async function forecastBeforeEvents(
  { threads }: ProjectionContext,
  series: Omit<ForecastTask, "key" | "events">,
): Promise<number[]> {
  const tasks = pack([{ ...series, key: "", events: [] } satisfies ForecastTask]);
  const { forecasts } = await threads.run("forecastPart", { tasks, lost: {}, position: newPosition() });
  return unpack<OwnForecast[]>(forecasts)[0].forecast;
}
