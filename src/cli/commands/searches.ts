import { type Command, InvalidArgumentError } from "commander";
import { matchingNames } from "../../datasets/lookup.ts";
import { monthName, parseMonth } from "../../input/months.ts";
import { listQuerySchema } from "../../queue/batches/status.ts";
import { loadDataset } from "../../queue/datasets.ts";
import { getSearch, listSearches } from "../../queue/searches/records.ts";
import { cancelSearch, startSearch } from "../../queue/searches/steps.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import { FINAL_SCORE_NOTE, type Leaderboard, type LeaderboardEntry, planSearch } from "../../search/index.ts";
import { withStore } from "../../service/redis.ts";
import { print, printJson } from "../io.ts";
import { followProgress } from "../progress.ts";
import { formatTable } from "../table.ts";

interface ShowFlags {
  wait?: boolean;
  json?: boolean;
}

interface StartFlags extends ShowFlags {
  candidates?: string[];
  maxPredictors?: number;
  model?: string;
  baseDate?: number;
  holdoutMonths?: number;
  top?: number;
}

function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

function parseBaseDate(text: string): number {
  const month = parseMonth(text);
  if (month === undefined) throw new InvalidArgumentError("Give a month such as 2019-12, or its month counter.");
  return month;
}

function describeLeaderboard(board: Leaderboard): string {
  const row = (rank: number | null, { predictors, final_score, holdout }: LeaderboardEntry) => ({
    rank,
    final_score: final_score?.toFixed(4),
    "held-out MAPE": holdout.mape?.toFixed(2),
    "held-out RMSE over none's": holdout.relative_rmse?.toFixed(2),
    predictors: predictors.join(", ") || "(none)",
  });
  const table = formatTable([...board.winners.map((winner) => row(winner.rank, winner)), row(null, board.baseline)]);
  const heldOut = `${monthName(board.ranking_base_date + 1)} to ${monthName(board.base_date)}`;
  return `${table}\n${board.scored} of ${board.subsets} sets scored, ${board.above_baseline} above the model without predictors.\nThe ranking never saw ${heldOut}.\n${FINAL_SCORE_NOTE}\n`;
}

async function show(store: Store, searchId: string, { wait, json }: ShowFlags): Promise<void> {
  if (wait) {
    await followProgress(store.queues.searches, async () => {
      const { done, total, state, seconds_left } = await getSearch(store, searchId);
      return { done, total, isOver: state !== "running", note: seconds_left ? `${seconds_left} s left` : "" };
    });
  }
  const search = await getSearch(store, searchId);
  if (wait && search.state !== "finished") process.exitCode = 1;
  if (json || !process.stdout.isTTY || !search.leaderboard) return printJson(search);
  for (const { message } of search.leaderboard.warnings) console.error(message);
  for (const { rank, error } of search.leaderboard.winners) if (error) console.error(`Rank ${rank}: ${error}`);
  await print(describeLeaderboard(search.leaderboard));
}

async function start(store: Store, name: string, outcome: string, flags: StartFlags): Promise<void> {
  const { pin, dataset } = await loadDataset(store, name);
  // A name or a title may hold a comma itself.
  const candidates = flags.candidates?.flatMap((text) =>
    matchingNames(dataset, text).length > 0 ? [text] : text.split(",").map((part) => part.trim()),
  );
  const request = {
    dataset: name,
    outcome,
    candidates,
    max_predictors: flags.maxPredictors,
    model_name: flags.model,
    base_date: flags.baseDate,
    holdout_months: flags.holdoutMonths,
    top: flags.top,
  };
  const { search_id } = await startSearch(store, planSearch(request, dataset), pin);
  if (flags.wait) console.error(`Started search ${search_id}`);
  await show(store, search_id, flags);
}

const withShowFlags = (command: Command): Command =>
  command.option("--wait", "wait for the leaderboard").option("--json", "JSON on a terminal too");

export function registerSearches(program: Command): void {
  const search = program.command("search").description("score and test an outcome's possible predictors in a dataset");
  withShowFlags(
    search.command("start <dataset> <outcome>").description("score every set of candidates across the workers"),
  )
    .option("--candidates <names...>", "the pool of predictors (default: every other series)")
    .option("--max-predictors <count>", "the largest set to try (default: 3)", parseCount)
    .option("--model <name>", "VAR (the default) or BVAR")
    .option(
      "--base-date <month>",
      "last month to use, as 2019-12 or a month counter (default: the outcome's last)",
      parseBaseDate,
    )
    .option("--holdout-months <count>", "months that the ranking does not see (default: 24)", parseCount)
    .option("--top <count>", "sets on the leaderboard (default: 20)", parseCount)
    .action((name: string, outcome: string, flags: StartFlags) =>
      withStore((store) => start(store, name, outcome, flags)),
    );
  withShowFlags(search.command("show <id>").description("show a search's progress or its leaderboard")).action(
    (id: string, flags: ShowFlags) => withStore((store) => show(store, id, flags)),
  );
  search
    .command("list")
    .description("show the newest searches")
    .option("--limit <count>", "how many")
    .action((flags) =>
      withStore(async (store) =>
        printJson({ searches: await listSearches(store, validate(listQuerySchema, flags).limit) }),
      ),
    );
  search
    .command("cancel <id>")
    .description("stop a search")
    .action((id: string) => withStore(async (store) => printJson(await cancelSearch(store, id))));
}
