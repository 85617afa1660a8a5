import { z } from "zod";
import { listBatches } from "../../queue/batches/status.ts";
import { listDatasets } from "../../queue/datasets.ts";
import { listProjections } from "../../queue/projections/status.ts";
import { predictorIdSchema } from "../../queue/runs/history.ts";
import { listSchedules } from "../../queue/schedules/status.ts";
import { listSearches } from "../../queue/searches/records.ts";
import { readStorageStatus } from "../../queue/storage/status.ts";
import type { Store } from "../../queue/store.ts";
import { countWorkers } from "../../queue/workers.ts";
import { pathSegment } from "../../views/links.ts";
import { renderHomePage, renderIndexPage, type SharedView } from "../../views/overview.ts";
import { definePage } from "./page.ts";
import { scheduleActions } from "./schedules.ts";
import { upload } from "./upload.ts";

const LISTED = 25;

async function readSharedView(store: Store): Promise<SharedView> {
  const [storage, workers, isPaused, schedules, datasets] = await Promise.all([
    readStorageStatus(store),
    countWorkers(store),
    store.queues.jobs.isPaused(),
    listSchedules(store),
    listDatasets(store),
  ]);
  return { state: { ...storage, workers, isPaused }, schedules, datasets };
}

/** The page that an id belongs on. A bare producer's job ids are numbers too, and the dashboard links those. */
function pageFor(id: string): string {
  if (predictorIdSchema.safeParse(id).success) return "predictors";
  return /^b[a-z\d]{20}$/.test(id) ? "batches" : /^s[a-z\d]{20}$/.test(id) ? "searches" : "jobs";
}

export const overviewPages = [
  definePage({
    url: "/",
    async render({ store }, feedback) {
      const [shared, projections] = await Promise.all([readSharedView(store), listProjections(store)]);
      return renderHomePage({ ...shared, projections }, feedback);
    },
    actions: { upload, ...scheduleActions },
  }),
  definePage({
    url: "/pages",
    async render({ store }, feedback) {
      const [shared, batches, searches] = await Promise.all([
        readSharedView(store),
        listBatches(store, LISTED),
        listSearches(store, LISTED),
      ]);
      return renderIndexPage({ ...shared, batches, searches }, feedback);
    },
    actions: scheduleActions,
  }),
  definePage({
    url: "/pages/find",
    query: z.object({ q: z.string().trim().default("") }),
    render: async ({ query: { q }, reply }) => reply.redirect(q ? `/pages/${pageFor(q)}/${pathSegment(q)}` : "/pages"),
  }),
];
