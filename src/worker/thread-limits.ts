/** How often a thread is held against its time limit. */
export const WATCH_MS = 200;

/** A runaway calculation loses its thread, not the process. */
export const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 1024, maxYoungGenerationSizeMb: 16 };
