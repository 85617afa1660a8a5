import { type Html, html } from "./html.ts";

/** `encodeURIComponent` throws on half a surrogate pair, which a user's text may hold. */
export function pathSegment(id: string | number): string {
  return encodeURIComponent(String(id).replace(/\p{Surrogate}/gu, "\ufffd"));
}

export function pageLink(kind: "jobs" | "predictors" | "batches" | "searches", id: string | number): Html {
  return html`<a href="/pages/${kind}/${pathSegment(id)}">${id}</a>`;
}
