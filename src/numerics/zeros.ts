const POOL_LENGTH = 8192;

let pool = new ArrayBuffer(0);
let used = POOL_LENGTH;

/**
 * A new array of zeros. Small ones are cut from a shared buffer, as Node does for `Buffer`, because a buffer of their
 * own costs more than the arithmetic done on them. No part of a buffer is handed out twice.
 */
export function zeros(length: number): Float64Array {
  if (length > POOL_LENGTH / 4) return new Float64Array(length);
  if (used + length >= POOL_LENGTH) {
    pool = new ArrayBuffer(POOL_LENGTH * Float64Array.BYTES_PER_ELEMENT);
    used = 0;
  }
  used += length;
  return new Float64Array(pool, (used - length) * Float64Array.BYTES_PER_ELEMENT, length);
}
