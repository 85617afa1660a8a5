import { type Content, type Html, html } from "./html.ts";

/** `encodeURIComponent` throws on half a surrogate pair, which a user's text may hold. */
export function pathSegment(id: string | number): string {
  return encodeURIComponent(String(id).replace(/\p{Surrogate}/gu, "\ufffd"));
}

export function pageLink(kind: "jobs" | "predictors" | "batches" | "searches", id: string | number): Html {
  return html`<a href="/pages/${kind}/${pathSegment(id)}">${id}</a>`;
}

/** A page's address. Users' names go in the query, since a browser would collapse `..` in a path. */
export function pageHref(page: string, query: Record<string, string | number | undefined>): string {
  const given = Object.entries(query).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]]));
  return `/pages/${page}?${new URLSearchParams(given as [string, string][])}`;
}

export function link(href: string, text: Content): Html {
  return html`<a href="${href}">${text}</a>`;
}

export const HOME_LINK = link("/", "Home");

export function datasetLink(name: string): Html {
  return link(pageHref("dataset", { name }), name);
}

export function projectionLink(name: string): Html {
  return link(pageHref("projection", { name }), name);
}

export function seriesLink(projection: string, name: string, text: Content): Html {
  return link(pageHref("series", { projection, name }), text);
}
