import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import type { FastifyInstance } from "fastify";
import { digestOf } from "../../queue/ids.ts";

const OWN_SCRIPTS = ["pages.js", "forms.js", "live.js", "tree.js", "series-chart.js", "series-readout.js"];

/** Serves the pages' scripts and their chart library, so that a page needs no other site. */
export function registerAssets(app: FastifyInstance): void {
  const { resolve } = createRequire(import.meta.url);
  const files: [name: string, path: string | URL][] = [
    ...OWN_SCRIPTS.map((name): [string, URL] => [name, new URL(`../../views/assets/${name}`, import.meta.url)]),
    ["uplot.js", resolve("uplot/dist/uPlot.esm.js")],
    ["uplot.css", resolve("uplot/dist/uPlot.min.css")],
  ];
  for (const [name, path] of files) {
    app.get(`/assets/${name}`, { config: { route: { worksOffline: true } } }, async (request, reply) => {
      const text = await readFile(path, "utf8");
      const etag = `"${digestOf(text)}"`;
      reply.type(`text/${name.endsWith(".css") ? "css" : "javascript"}; charset=utf-8`);
      reply.header("etag", etag).header("cache-control", "private, no-cache");
      return request.headers["if-none-match"] === etag ? reply.code(304).send() : text;
    });
  }
}
