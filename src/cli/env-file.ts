import { readFileSync } from "node:fs";
import { parse } from "dotenv";

/** Fills in what the environment lacks from `.env` in the working folder. An empty value counts as none. */
export function loadEnvFile(): void {
  for (const [name, value] of Object.entries(readEnvFile())) {
    if (value !== "") process.env[name] ??= value;
  }
}

function readEnvFile(): Record<string, string> {
  try {
    const bytes = readFileSync(".env");
    // PowerShell's redirection writes UTF-16.
    return parse(new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    // Python users often have a folder of this name.
    if (code === "ENOENT" || code === "EISDIR") return {};
    throw new Error(`Cannot read .env: ${message}`);
  }
}
