import { z } from "zod";
import { LIMITS } from "../../input/limits.ts";
import { listQuerySchema } from "../../queue/batches/status.ts";
import { loadDataset } from "../../queue/datasets.ts";
import { getSearch, listSearches, searchStatusSchema, searchSummarySchema } from "../../queue/searches/records.ts";
import { cancelSearch, startSearch } from "../../queue/searches/steps.ts";
import { validate } from "../../queue/validate.ts";
import { searchRequestSchema } from "../../search/schemas.ts";
import { runInBackground } from "../background-pool.ts";
import { readJsonBody } from "../body.ts";
import { defineRoute, idParams } from "../route.ts";

// A misspelt field would otherwise start a long search for something else.
const bodySchema = searchRequestSchema.strict();

export const searchRoutes = [
  defineRoute({
    method: "POST",
    url: "/searches",
    summary: "Start a predictor search",
    body: { description: "JSON, under any content type", schema: bodySchema },
    status: 202,
    response: searchStatusSchema,
    async handler({ store, request }) {
      const search = validate(bodySchema, await readJsonBody(request, LIMITS.requestBytes), "The body");
      const { pin, dataset } = await loadDataset(store, search.dataset);
      return startSearch(store, await runInBackground("planSearch", search, dataset), pin);
    },
  }),
  defineRoute({
    method: "GET",
    url: "/searches",
    summary: "The newest searches",
    query: listQuerySchema,
    response: z.object({ searches: z.array(searchSummarySchema) }),
    handler: async ({ store, query }) => ({ searches: await listSearches(store, query.limit) }),
  }),
  defineRoute({
    method: "GET",
    url: "/searches/:id",
    summary: "A search's progress, and its leaderboard once it has finished",
    params: idParams,
    response: searchStatusSchema,
    handler: ({ store, params }) => getSearch(store, params.id),
  }),
  defineRoute({
    method: "POST",
    url: "/searches/:id/cancel",
    summary: "Stop a search",
    params: idParams,
    response: searchStatusSchema,
    handler: ({ store, params }) => cancelSearch(store, params.id),
  }),
];
