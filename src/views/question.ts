import { ACTION_FIELD, HELD_FIELD, reuseField, type SentForm } from "./feedback.ts";
import { Form, hiddenFields, primaryButton } from "./form.ts";
import { type Content, html } from "./html.ts";
import { page } from "./layout.ts";
import { mutedNote } from "./parts.ts";

/** What the analyst must settle before a form is carried out. The answer is sent with the same form again. */
export interface Question {
  title: string;
  text: string;
  /** The field that takes a chosen answer. */
  field: string;
  choices: { value: string; label: string; hint?: string }[];
  /** An answer that is typed, in place of the choices or beside them. */
  typed?: { field: string; label: string };
}

export function renderQuestionPage(question: Question, sent: SentForm, cancelHref: string): string {
  const { title, text, field, choices, typed } = question;
  const files = sent.held?.files ?? [];
  const carried = (answerField: string): Content =>
    hiddenFields({
      ...sent.fields,
      ...Object.fromEntries(files.map((file) => [reuseField(file.field), "on"])),
      [HELD_FIELD]: sent.held?.id,
      [ACTION_FIELD]: sent.action,
      [answerField]: undefined,
    });
  const buttons = choices.map(
    ({ value, label, hint }) =>
      html`<div class="choice"><button name="${field}" value="${value}">${label}</button><span>${hint}</span></div>`,
  );
  const body = html`<section class="narrow"><p>${text}</p>
${choices.length > 0 && html`<form method="post">${carried(field)}${buttons}</form>`}
${
  typed &&
  html`<form method="post" class="row ends">${carried(typed.field)}
${new Form("answer").text(typed.field, typed.label, { with: { required: true } })}${primaryButton("Continue")}</form>`
}
${mutedNote(["Nothing has changed yet.", files.length > 0 && ` You need not choose ${files.map(({ name }) => name).join(", ")} again.`])}
<p><a href="${cancelHref}">Cancel</a></p></section>`;
  return page({ title, body, scripted: true });
}
