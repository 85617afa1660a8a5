import { z } from "zod";
import { listDatasets, loadDataset } from "../../queue/datasets.ts";
import { nameSchema } from "../../queue/ids.ts";
import { getSearch } from "../../queue/searches/records.ts";
import { cancelSearch, startSearch } from "../../queue/searches/steps.ts";
import { validate } from "../../queue/validate.ts";
import { searchRequestSchema } from "../../search/schemas.ts";
import { renderSearchPage } from "../../views/search.ts";
import { renderDatasetChoice, renderSearchForm } from "../../views/search-form.ts";
import { runInBackground } from "../background-pool.ts";
import { idParams } from "../route.ts";
import { readDescribedDataset } from "./dataset.ts";
import { definePage } from "./page.ts";

export const searchPages = [
  definePage({
    url: "/pages/search",
    query: z.object({ dataset: nameSchema.optional(), outcome: z.string().default("") }),
    async render({ store, query: { dataset, outcome } }, feedback) {
      if (dataset === undefined) return renderDatasetChoice(await listDatasets(store));
      const { descriptions: series } = await readDescribedDataset(store, dataset);
      return renderSearchForm({ dataset, series, outcome }, feedback);
    },
    actions: {
      async search({ store, query }, form) {
        const candidates = form.lines("candidates");
        const search = validate(searchRequestSchema, {
          dataset: query.dataset,
          outcome: form.text("outcome"),
          candidates: candidates.length > 0 ? candidates : undefined,
          model_name: form.text("model_name"),
          max_predictors: form.number("max_predictors", "Most predictors in a set"),
          holdout_months: form.number("holdout_months", "Months held out"),
          base_date: form.month("base_date", "Base month"),
        });
        const { pin, dataset } = await loadDataset(store, search.dataset);
        const { search_id } = await startSearch(store, await runInBackground("planSearch", search, dataset), pin);
        return { goTo: `/pages/searches/${search_id}` };
      },
    },
  }),
  definePage({
    url: "/pages/searches/:id",
    query: idParams,
    render: async ({ store, query }, feedback) => renderSearchPage(await getSearch(store, query.id), feedback),
    actions: {
      async cancel({ store, query }) {
        await cancelSearch(store, query.id);
        return {};
      },
    },
  }),
];
