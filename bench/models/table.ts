import { cpus } from "node:os";
import type { Plan } from "./plans.ts";

export interface ModelTiming {
  plan: Plan;
  requests: number;
  productMs: number;
  referenceMs?: number;
}

const COLUMNS = ["Model", "Requests", "calc-engine", "R", "Ratio", "Target", "Met"];
const WIDTH = 11;

const markdownRow = ([first, ...rest]: string[]): string =>
  `| ${[first.padEnd(WIDTH), ...rest.map((cell) => cell.padStart(WIDTH))].join(" | ")} |`;

export const threeDigits = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

export function formatHeader(): string {
  return [
    `CPU ms a request, from JSON text to JSON text. ${cpus()[0]?.model ?? "Unknown CPU"}, Node ${process.version}.`,
    "",
    markdownRow(COLUMNS),
    markdownRow(COLUMNS.map((_, i) => (i === 0 ? "-" : ":").padStart(WIDTH, "-"))),
  ].join("\n");
}

/** Undefined where there is no target, or no time of R's to compare with. */
export function meetsTarget({ plan, productMs, referenceMs }: ModelTiming): boolean | undefined {
  if (plan.targetMs !== undefined) return productMs < plan.targetMs;
  if (plan.targetRatio === undefined || referenceMs === undefined) return undefined;
  return referenceMs / productMs >= plan.targetRatio;
}

function formatTarget({ targetMs, targetRatio }: Plan): string {
  if (targetMs !== undefined) return `${threeDigits(targetMs)} ms`;
  return targetRatio === undefined ? "" : `${targetRatio}x`;
}

export function formatRow(timing: ModelTiming): string {
  const { plan, requests, productMs, referenceMs } = timing;
  const met = meetsTarget(timing);
  return markdownRow([
    plan.model,
    `${requests}`,
    threeDigits(productMs),
    ...(referenceMs === undefined ? ["", ""] : [threeDigits(referenceMs), `${threeDigits(referenceMs / productMs)}x`]),
    formatTarget(plan),
    met === undefined ? "" : met ? "yes" : "NO",
  ]);
}
