import { z } from "zod";
import { plural, quote } from "../../input/wording.ts";
import { pinDataset } from "../../queue/datasets.ts";
import { nameSchema } from "../../queue/ids.ts";
import { cancelProjection, deleteProjection } from "../../queue/projections/manage.ts";
import { getProjection } from "../../queue/projections/status.ts";
import { listSchedules } from "../../queue/schedules/status.ts";
import { countWorkers } from "../../queue/workers.ts";
import type { Feedback } from "../../views/feedback.ts";
import {
  type ListView,
  renderAdjustmentsPage,
  renderReviewPage,
  renderRevisionsPage,
} from "../../views/projection/lists.ts";
import { renderProjectionPage, runProgress } from "../../views/projection/page.ts";
import { treeQuerySchema } from "../../views/projection/tree.ts";
import { treeRows } from "../../views/projection/tree-table.ts";
import { PROJECTION_FILES, type ProjectionFormat } from "../../views/projection-files/formats.ts";
import { sendProjectionFile } from "../routes/projections.ts";
import { adjustmentActions, readCurrent } from "./adjustments.ts";
import { confirmDeletion, definePage, type PageDefinition, pageNumber } from "./page.ts";
import { project } from "./project.ts";
import { scheduleActions, scheduleProjection } from "./schedules.ts";

const tableQuery = treeQuerySchema.extend({ name: nameSchema });

const mainPage = definePage({
  url: "/pages/projection",
  query: tableQuery,
  async render({ store, query }, feedback) {
    const status = await getProjection(store, query.name);
    const [current, newest, schedules, workers] = await Promise.all([
      status.current_run ? readCurrent(store, query.name) : undefined,
      pinDataset(store, status.dataset),
      listSchedules(store),
      countWorkers(store),
    ]);
    const hasNewerData = !!current && !!newest && newest.version !== current.run.dataset.version;
    const own = schedules.filter(({ projection }) => projection === query.name);
    return renderProjectionPage({ status, current, query, schedules: own, hasNewerData, workers }, feedback);
  },
  actions: {
    ...adjustmentActions(({ name }: { name: string }) => name),
    ...scheduleActions,
    project,
    schedule: ({ store, query }, form) => scheduleProjection(store, query.name, form),
    async cancel({ store, query }) {
      await cancelProjection(store, query.name);
      return {};
    },
    async delete({ store, query: { name } }, form) {
      if (form.text("confirmed")) {
        await deleteProjection(store, name);
        return { goTo: "/", done: "deleted" };
      }
      const adjustments = plural((await getProjection(store, name)).adjustments, "adjustment");
      const text = `${quote(name)} will be deleted with its runs and its ${adjustments}. Its dataset stays.`;
      return confirmDeletion("Delete the projection?", text);
    },
  },
});

function listPage(path: string, render: (view: ListView, feedback: Feedback) => string): PageDefinition {
  return definePage({
    url: `/pages/${path}`,
    query: z.object({ projection: nameSchema, page: pageNumber }),
    render: async ({ store, query }, feedback) =>
      render({ ...(await readCurrent(store, query.projection)), pageNumber: query.page }, feedback),
    actions: adjustmentActions(({ projection }: { projection: string }) => projection),
  });
}

export const projectionPages = [
  mainPage,
  listPage("review", renderReviewPage),
  listPage("revisions", renderRevisionsPage),
  listPage("adjustments", renderAdjustmentsPage),
  definePage({
    url: "/pages/projection/rows",
    query: tableQuery,
    render: async ({ store, query }) => treeRows({ ...(await readCurrent(store, query.name)), query }).markup,
  }),
  definePage({
    url: "/pages/projection/progress",
    query: z.object({ name: nameSchema }),
    async render({ store, query, reply }) {
      const { latest_run: run } = await getProjection(store, query.name);
      return run?.state === "running" ? runProgress(run, await countWorkers(store)).markup : reply.code(204).send();
    },
  }),
  definePage({
    url: "/pages/download",
    query: z.object({ projection: nameSchema, format: z.enum(Object.keys(PROJECTION_FILES) as ProjectionFormat[]) }),
    render: ({ store, query, reply }) => sendProjectionFile(store, reply, query.projection, query.format),
  }),
];
