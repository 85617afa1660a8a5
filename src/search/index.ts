export { finishSearch } from "./leaderboard.ts";
export { planSearch } from "./plan.ts";
export type { Leaderboard, LeaderboardEntry, SearchPart, SearchPlan, SearchRequest } from "./schemas.ts";
export {
  FINAL_SCORE_NOTE,
  leaderboardSchema,
  SEARCH_LIMITS,
  searchPartSchema,
  searchPlanSchema,
  searchRequestSchema,
} from "./schemas.ts";
export { scoreSearchPart } from "./score.ts";
