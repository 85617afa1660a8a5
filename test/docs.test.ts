import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { GENERATED } from "../scripts/settings-docs.ts";
import { API_ROUTES } from "../src/http/server.ts";

const read = (path: string) => readFileSync(path, "utf8");
const pages = readdirSync("docs", { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => join("docs", name));

test.each(Object.entries(GENERATED))("%s is what `npm run docs` writes", (path, text) => {
  expect(read(path)).toBe(text);
});

test("the HTTP page lists every route", () => {
  const page = read("docs/pdi/http.md");
  expect(API_ROUTES.map(({ method, url }) => `\`${method} ${url}\``).filter((route) => !page.includes(route))).toEqual(
    [],
  );
});

test("the README links every page", () => {
  expect(pages.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

test.each(["README.md", ...pages])("the links in %s lead somewhere", (page) => {
  const anchorsOf = (path: string) =>
    Array.from(read(path).matchAll(/^#+ (.*)$/gm), ([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = Array.from(read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]*))?\)/g)).filter(
    ([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
