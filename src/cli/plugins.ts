import type { Command } from "commander";

/**
 * The commands that calculate, or that label requests for the queue. The others keep working beside a broken plug-in.
 * `models` loads the plug-ins itself.
 */
const COMMANDS_WITH_MODELS = new Set(["run", "project", "serve", "worker", "demo", "submit", "schedule"]);

/** The setting MODELS_DIR, for commands that do not read all the settings. */
export function modelsDir(): string | undefined {
  return process.env.MODELS_DIR?.trim() || undefined;
}

export async function loadPluginsFor(command: Command): Promise<void> {
  if (!modelsDir() || !COMMANDS_WITH_MODELS.has(command.name())) return;
  const { loadPlugins } = await import("../worker/plugins.ts");
  await loadPlugins(modelsDir());
}

/** The setting JOB_TIMEOUT_SECONDS, which also limits a plug-in's time outside the service. */
export async function timeLimitMs(): Promise<number> {
  const { loadSettings, toMs } = await import("../service/settings.ts");
  return toMs(loadSettings({ JOB_TIMEOUT_SECONDS: process.env.JOB_TIMEOUT_SECONDS }).JOB_TIMEOUT_SECONDS);
}
