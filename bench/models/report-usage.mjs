// Preloaded into a command, to print what the whole process used as the last line of standard error.
import { isMainThread } from "node:worker_threads";

if (isMainThread) process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())));
