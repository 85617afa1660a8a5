/** `0 .. count - 1` in runs of `size`, so that no one round trip to Redis is large. */
export function* indexChunks(count: number, size = 200): Generator<number[]> {
  for (let start = 0; start < count; start += size) {
    yield Array.from({ length: Math.min(size, count - start) }, (_, offset) => start + offset);
  }
}
