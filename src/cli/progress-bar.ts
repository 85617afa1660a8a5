import { SingleBar } from "cli-progress";

/** A bar on standard error, which shows only if that is a terminal. Its updates may carry a `note`. */
export function progressBar(): SingleBar {
  // Without `linewrap` the bar turns the terminal's wrapping off, and Ctrl-C would leave it so.
  return new SingleBar({
    format: "[{bar}] {value}/{total} {note}",
    stream: process.stderr,
    barsize: 30,
    linewrap: true,
  });
}
