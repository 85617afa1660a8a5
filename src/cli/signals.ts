/** Runs until SIGTERM or SIGINT, stops what was started, and exits. A signal during start-up is kept until then. */
export async function runUntilSignal(start: () => Promise<{ stop(): Promise<void> }>): Promise<never> {
  // The handlers stay, since npm passes on a Ctrl-C that the terminal has also sent here.
  const signalled = new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  const running = await start();
  await signalled;
  await running.stop();
  // BullMQ's connections go on retrying if Redis is down.
  process.exit(0);
}
