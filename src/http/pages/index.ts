import type { FastifyInstance } from "fastify";
import type { Service } from "../route.ts";
import { registerAssets } from "./assets.ts";
import { datasetPage } from "./dataset.ts";
import { overviewPages } from "./overview.ts";
import { servePage } from "./page.ts";
import { projectionPages } from "./projection.ts";
import { resultPages } from "./results.ts";
import { searchPages } from "./searches.ts";
import { seriesPage } from "./series.ts";

export function registerPages(app: FastifyInstance, service: Service): void {
  const pages = [...overviewPages, datasetPage, ...projectionPages, seriesPage, ...resultPages, ...searchPages];
  for (const page of pages) servePage(app, service, page);
  registerAssets(app);
}
