export { type BatchView, type FailedRow, type OutcomeView, type RankedRow, renderBatchPage } from "./batch.ts";
export { type MessageView, renderMessagePage } from "./message.ts";
export { type IndexView, renderIndexPage } from "./overview.ts";
export { type ReportEntry, renderReport } from "./report.ts";
export { type ResultView, renderResultPage } from "./result.ts";
export { type RunsView, type RunView, renderRunsPage } from "./runs.ts";
export { renderSearchPage } from "./search.ts";
