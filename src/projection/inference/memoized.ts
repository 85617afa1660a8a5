/** A file repeats a few hundred texts over thousands of series, so each is read once. */
export function memoized<Result>(read: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    if (!results.has(text)) results.set(text, read(text));
    return results.get(text) as Result;
  };
}
