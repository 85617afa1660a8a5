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
