import swagger from "@fastify/swagger";
import swaggerUi from "@fastify/swagger-ui";
import type { FastifyInstance } from "fastify";
import { openApiDocument } from "./openapi.ts";
import type { RouteDefinition } from "./route.ts";

export const API_DOCS_PATH = "/docs";

/** Groups the routes by their first word. /openapi.json has no tags, since generated clients name classes after them. */
function browsableDocument(routes: RouteDefinition[]): Record<string, unknown> {
  const document = openApiDocument(routes);
  for (const [path, operations] of Object.entries(document.paths as Record<string, Record<string, object>>)) {
    for (const operation of Object.values(operations)) Object.assign(operation, { tags: [path.split("/")[1]] });
  }
  const description = "[Home](/) · [openapi.json](/openapi.json)";
  return { ...document, info: { ...(document.info as object), description } };
}

/** Swagger UI, served from its package. */
export function registerApiDocs(app: FastifyInstance, routes: RouteDefinition[]): void {
  // The UI insists on this plug-in. The document itself is written when it is asked for.
  app.register(swagger, { mode: "static", specification: { document: {} as never } });
  app.register(swaggerUi, {
    routePrefix: API_DOCS_PATH,
    transformSpecification: () => browsableDocument(routes),
    theme: { title: "API · calc-engine" },
    uiConfig: { layout: "BaseLayout" },
  });
}
