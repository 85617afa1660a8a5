import { type Content, html } from "./html.ts";
import { STYLE } from "./style.ts";

const REFRESH_SECONDS = 5;

interface Page {
  title: string;
  body: Content;
  /** The browser reloads the page every few seconds. */
  refresh?: boolean;
  /** A file that is opened without the service, and so has no links to it. */
  standalone?: boolean;
}

export function page({ title, body, refresh, standalone }: Page): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${refresh && html`<meta http-equiv="refresh" content="${REFRESH_SECONDS}">`}
<link rel="icon" href="data:,">
<title>${title} · calc-engine</title>
${STYLE}
</head>
<body>
${!standalone && html`<header><nav><strong>calc-engine</strong><a href="/pages">Overview</a><a href="/admin/queues">Queues</a></nav></header>`}
<main>
<h1>${title}</h1>
${body}
</main>
</body>
</html>
`.markup;
}
