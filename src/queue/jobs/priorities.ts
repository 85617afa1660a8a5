/**
 * BullMQ runs the lowest number first. Small submissions go before large ones, and light models before heavy ones.
 * Only a few heavy jobs at a time count as small, so that a flood of single ones does not bury an urgent request.
 */
const PRIORITY = { lightSmall: 0, heavySmall: 1, lightMedium: 2, lightLarge: 3, heavyMedium: 4, heavyLarge: 5 };
const SMALL_BATCH = 20;
const MEDIUM_BATCH = 1_000;
const HEAVY_SMALL_PLACES = 32;

export function priorityOf(batchSize: number, heavy: boolean, urgent: boolean): number {
  if (urgent || batchSize <= SMALL_BATCH) return heavy ? PRIORITY.heavySmall : PRIORITY.lightSmall;
  if (batchSize <= MEDIUM_BATCH) return heavy ? PRIORITY.heavyMedium : PRIORITY.lightMedium;
  return heavy ? PRIORITY.heavyLarge : PRIORITY.lightLarge;
}

export const PRIORITY_LUA = `
local LOWEST_PRIORITY = ${PRIORITY.heavyLarge}
local LIGHT_BATCHES = ${PRIORITY.lightMedium}
local HEAVY_BACKLOG = ${PRIORITY.heavyMedium}

local function grantedPriority(priority, urgent)
  local crowded = priority == ${PRIORITY.heavySmall} and countAtPriority(jobs, priority) >= ${HEAVY_SMALL_PLACES}
  return (crowded and not urgent) and HEAVY_BACKLOG or priority
end
`;
