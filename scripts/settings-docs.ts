// Writes .env.example and docs/operator/settings.md from the settings' schema. Run it with `npm run docs`.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { settingsSchema } from "../src/service/settings.ts";

const settings = Object.entries(settingsSchema.shape).map(([name, schema]) => ({
  name,
  meaning: schema.description ?? "",
  fallback: String(schema.parse(undefined) ?? ""),
}));

export const GENERATED = {
  ".env.example": [
    "# Copy this to .env and uncomment what you change. The environment wins over the file.\n",
    ...settings.map(({ name, meaning, fallback }) => `# ${meaning.replaceAll("`", "")}\n#${name}=${fallback}\n`),
  ].join("\n"),
  "docs/operator/settings.md": `# Settings

Settings come from the environment and from \`.env\` in the working folder; the environment wins, and an empty value
counts as none. A wrong value stops the command with a message that names it. Give every process of a deployment the
same settings.

| Setting | Default | Meaning |
|---|---|---|
${settings.map(({ name, meaning, fallback }) => `| \`${name}\` | ${fallback && `\`${fallback}\``} | ${meaning} |`).join("\n")}

\`npm run docs\` writes this page and \`.env.example\` from \`src/service/settings.ts\`.
`,
};

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of Object.entries(GENERATED)) writeFileSync(new URL(`../${path}`, import.meta.url), text);
}
