const MEBIBYTE = 2 ** 20;

/** Past any of these the answer is `too_large`. */
export const LIMITS = {
  /** One request's text. */
  requestBytes: 8 * MEBIBYTE,
  /** Requests in one submission to the service. `run` streams, and takes any number. */
  batchRequests: 200_000,
  /** One submission to the service. */
  batchBytes: 1024 * MEBIBYTE,
  /** Values in one series. */
  months: 2400,
  /** Months from a series' first to its last. */
  monthSpan: 3600,
  predictors: 60,
  events: 200,
  /** Levels of JSON arrays and objects, and layers of wrapping. */
  nesting: 32,
  /** Arrays and objects in one text. Parsed, each takes some thirty times its two brackets. */
  containers: 250_000,
  /** Characters in a series' or dataset's name. */
  nameLength: 1000,
} as const;

export const REQUEST_TOO_LARGE = `The request is larger than ${LIMITS.requestBytes / MEBIBYTE} MiB. Send only the series that it uses, or put them in a dataset.`;
