/** Markup that is safe to insert as it is. Only this file makes it. */
class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

export type { Html };

/** `null`, `undefined` and `false` give nothing, so that `condition && html` works. */
export type Content = Html | string | number | null | undefined | false | readonly Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join("");
  if (content === null || content === undefined || content === false) return "";
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** A template tag that escapes every inserted value, for text and for quoted attributes. */
export function html(literals: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(literals.reduce((markup, literal, at) => markup + markupOf(contents[at - 1]) + literal));
}

/** For the product's own style sheets only, since nothing in `css` is escaped. */
export function styleElement(css: string): Html {
  return new Html(`<style>${css}</style>`);
}

/** Attributes for a tag. `true` gives a bare one, and `false` or `undefined` none. */
export function attributes(values: Record<string, string | number | boolean | undefined>): Html {
  const written = Object.entries(values).map(([name, value]) =>
    value === true ? html` ${name}` : value !== false && value !== undefined && html` ${name}="${value}"`,
  );
  return html`${written}`;
}

/** The items with `separator` between them. */
export function joined(items: readonly Content[], separator: string): Content {
  return items.filter(Boolean).map((item, at) => [at > 0 && separator, item]);
}
