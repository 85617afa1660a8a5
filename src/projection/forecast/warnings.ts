import { isoMonth, monthName } from "../../input/months.ts";
import { roundTo } from "../../numerics/round.ts";
import type { HistoryEvent } from "../../pipeline/events/schema.ts";
import type { SeriesForecast } from "../../pipeline/forecast-series.ts";
import { counterOf, effectOf, lastMonthOf, mean } from "../history.ts";
import type { Flag } from "../output.ts";
import { formatJobs } from "../wording.ts";
import type { ForecastTask } from "./tasks.ts";

type Fit = Pick<SeriesForecast, "history" | "warnings" | "forecast">;

function jumpFlag({ name, decimals, history, events }: ForecastTask, event: HistoryEvent): Flag {
  const { type } = event;
  const { size } = effectOf(name, history, event, events);
  const [from, to] = [counterOf(event.month), counterOf(event.until ?? event.month)];
  const jobs = roundTo(Math.abs(size), decimals);
  const amount = `about ${formatJobs(jobs, decimals)}`;
  const when = to > from ? `from ${monthName(from)} to ${monthName(to)}` : `in ${monthName(from)}`;
  const isLast = from === lastMonthOf(history);
  const message =
    type === "break"
      ? `It steps ${size < 0 ? "down" : "up"} by ${amount} ${when}, ${isLast ? "its last month" : "and has not come back"}. If that lasts, as a recode does, declare a break.`
      : `It is ${amount} ${size < 0 ? "below" : "above"} its usual level ${when}${isLast ? ", its last month" : ""}. If that was a strike or an error in the data, declare an outlier.`;
  const suggestion = { series: name, type, month: isoMonth(from), ...(to > from && { until: isoMonth(to) }) };
  return { code: type === "break" ? "level_shift" : "unusual_month", message, jobs, suggestion };
}

/** The pipeline's warnings that call for a review, in a projection's terms: it has adjustments, and no requests. */
export function flagsFromWarnings(task: ForecastTask, fit: Fit): Flag[] {
  const level = roundTo(Math.abs(mean(fit.history.values.slice(-12))), task.decimals);
  return fit.warnings.flatMap(({ code, event }): Flag[] => {
    if (code === "event_assumed") {
      const message =
        "The model's forecast ran away after a recent jump, so it was made as if that jump were declared.";
      return [{ code: "implausible_forecast", message, jobs: level }];
    }
    if (event) return [jumpFlag(task, event)];
    if (code === "suspicious_zero" && fit.history.values.slice(-24).includes(0)) {
      const message = "It has zeros among large values, which may be suppressed months. If so, declare them outliers.";
      return [{ code, message, jobs: roundTo(level / 12, task.decimals) }];
    }
    if (code !== "implausible_forecast") return [];
    const fault = Math.min(...fit.forecast) < 0 ? "falls below zero" : "rises above ten times its record";
    return [{ code, message: `The model's own forecast ${fault}.`, jobs: level }];
  });
}
