/**
 * BullMQ runs the lowest number first. Small submissions go before large ones, and light models before heavy ones.
 * Only a few waiting heavy jobs count as small, so that an urgent one never waits behind many single requests.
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
local HEAVY_SMALL = ${PRIORITY.heavySmall}
local LIGHT_BATCHES = ${PRIORITY.lightMedium}
local HEAVY_BACKLOG = ${PRIORITY.heavyMedium}

-- The priority that was asked for, unless the places for small heavy jobs are taken.
local function grantedPriority(priority, urgent)
  local crowded = priority == HEAVY_SMALL and countAtPriority(jobs, priority) >= ${HEAVY_SMALL_PLACES}
  return (crowded and not urgent) and HEAVY_BACKLOG or priority
end
`;
