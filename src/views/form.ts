import { ACTION_FIELD, type Feedback, HELD_FIELD, reuseField, type SentForm } from "./feedback.ts";
import { attributes, type Content, type Html, html } from "./html.ts";

type Fields = Record<string, string | number | undefined>;

interface FieldOptions {
  hint?: Content;
  /** What the field starts with. */
  value?: string;
  className?: string;
  /** Further attributes of the control. */
  with?: Parameters<typeof attributes>[0];
}

export type Choice = string | [value: string, label: string];

export function hiddenFields(fields: Fields): Content {
  return Object.entries(fields).map(
    ([name, value]) => value !== undefined && html`<input type="hidden" name="${name}" value="${value}">`,
  );
}

export function options(choices: readonly Choice[], chosen: string | undefined): Content {
  return choices.map((choice) => {
    const [value, label] = typeof choice === "string" ? [choice, choice] : choice;
    return html`<option${attributes({ value, selected: value === chosen })}>${label}</option>`;
  });
}

export function primaryButton(label: string): Html {
  return html`<button class="primary">${label}</button>`;
}

/** A form of one button. `about` tells apart, for a screen reader, buttons that have the same label. */
export function actionButton(label: string, action: string, fields: Fields = {}, about?: string): Html {
  return html`<form method="post">${hiddenFields({ [ACTION_FIELD]: action, ...fields })}<button${attributes({ title: about })}>${label}</button></form>`;
}

/** Writes a form that is posted to the address of its own page. After a refusal it keeps what was filled in. */
export class Form {
  readonly #action: string;
  readonly #sent: SentForm | undefined;

  constructor(action: string, { sent }: Feedback = {}) {
    this.#action = action;
    this.#sent = sent?.action === action ? sent : undefined;
  }

  get wasRefused(): boolean {
    return this.#sent !== undefined;
  }

  value(name: string, initial = ""): string {
    return this.#sent ? (this.#sent.fields[name] ?? "") : initial;
  }

  post(body: Content, { files = false, className }: { files?: boolean; className?: string } = {}): Html {
    return html`<form method="post"${attributes({ enctype: files && "multipart/form-data", class: className })}>
${hiddenFields({ [ACTION_FIELD]: this.#action, [HELD_FIELD]: this.#sent?.held?.id })}${body}</form>`;
  }

  text(name: string, label: string, settings: FieldOptions = {}): Html {
    const value = this.value(name, settings.value);
    return this.#field(name, label, settings, (own) => html`<input${own} value="${value}" autocomplete="off">`);
  }

  lines(name: string, label: string, settings: FieldOptions = {}): Html {
    const value = this.value(name, settings.value);
    return this.#field(name, label, settings, (own) => html`<textarea${own} rows="3">${value}</textarea>`);
  }

  select(name: string, label: string, choices: readonly Choice[], settings: FieldOptions = {}): Html {
    const list = options(choices, this.value(name, settings.value));
    return this.#field(name, label, settings, (own) => html`<select${own}>${list}</select>`);
  }

  file(name: string, label: string, settings: FieldOptions & { required?: boolean } = {}): Html {
    const held = (this.#sent?.held?.files ?? []).filter(({ field }) => field === name).map((file) => file.name);
    const reuse =
      held.length > 0 &&
      html`<div><label><input type="checkbox" name="${reuseField(name)}" checked> Use ${held.join(", ")} again, unless another is chosen</label></div>`;
    const required = attributes({ required: settings.required && !reuse });
    return this.#field(name, label, settings, (own) => html`<input type="file"${own}${required}>${reuse}`);
  }

  checkbox(name: string, label: string): Html {
    return html`<label><input type="checkbox"${attributes({ name, checked: this.value(name) !== "" })}> ${label}</label>`;
  }

  #field(name: string, label: string, settings: FieldOptions, control: (own: Html) => Html): Html {
    const { hint, className } = settings;
    const id = `${this.#action}-${name}`;
    const own = attributes({ id, name, "aria-describedby": hint ? `${id}-hint` : undefined, ...settings.with });
    return html`<div class="field ${className}"><label for="${id}">${label}</label>${control(own)}${
      hint && html`<span class="hint" id="${id}-hint">${hint}</span>`
    }</div>`;
  }
}
