import { execFileSync } from "node:child_process";
import { provideServers } from "./programs.ts";

export default async function setup() {
  execFileSync("npm", ["run", "--silent", "build"], { stdio: "inherit" });
  await provideServers();
}
