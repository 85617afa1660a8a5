import type { Feedback } from "./feedback.ts";
import { type Content, type Html, html, joined } from "./html.ts";
import { BASE_STYLE, SERVICE_STYLE } from "./style.ts";

const REFRESH_SECONDS = 5;

interface Page {
  title: string;
  body: Content;
  /** Links to the pages above this one. */
  trail?: Content[];
  /** Buttons beside the title. */
  tools?: Content;
  feedback?: Feedback;
  /** The browser reloads the page every few seconds. `unscripted` leaves that to the page's script, if it runs. */
  refresh?: boolean | "unscripted";
  /** Loads the script that forms and tables use. */
  scripted?: boolean;
  head?: Content;
  /** A file that is opened without the service, and so has no links to it. */
  standalone?: boolean;
}

const NAVIGATION = html`<header><nav aria-label="Main"><strong>calc-engine</strong><a href="/">Home</a>
<a href="/pages">Overview</a><a href="/admin/queues">Queues</a><a href="/docs">API</a></nav></header>`;

function banner({ error, warning, done }: Feedback): Content {
  return [
    error && html`<p class="banner failure" role="alert">${error}</p>`,
    warning && html`<p class="banner warning" role="alert">${warning}</p>`,
    done && html`<p class="banner done" role="status">${done}</p>`,
  ];
}

function reloading(refresh: true | "unscripted"): Html {
  const tag = html`<meta http-equiv="refresh" content="${REFRESH_SECONDS}">`;
  return refresh === true ? tag : html`<noscript>${tag}</noscript>`;
}

export function page({ title, body, trail, tools, feedback = {}, refresh, scripted, head, standalone }: Page): string {
  // A reload would take away a message before it has been read.
  const hasMessage = Boolean(feedback.error || feedback.warning);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${refresh && !hasMessage && reloading(refresh)}
<link rel="icon" href="data:,">
<title>${title} · calc-engine</title>
${head}
${BASE_STYLE.element}${!standalone && SERVICE_STYLE.element}
${scripted && html`<script type="module" src="/assets/pages.js"></script>`}
</head>
<body>
${!standalone && NAVIGATION}
<main>
${banner(feedback)}
${trail && html`<nav class="trail" aria-label="Breadcrumb">${joined(trail, " › ")}</nav>`}
<div class="heading"><h1>${title}</h1>${tools && html`<div class="row">${tools}</div>`}</div>
${body}
</main>
</body>
</html>
`.markup;
}
