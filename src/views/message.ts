import { html } from "./html.ts";
import { page } from "./layout.ts";

export interface MessageView {
  title: string;
  message: string;
}

export function renderMessagePage({ title, message }: MessageView): string {
  return page({ title, body: html`<p>${message}</p><p><a href="/">Back to the home page</a></p>` });
}
