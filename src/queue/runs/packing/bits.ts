/** JavaScript shifts only 32 bits, so longer numbers are handled in parts of this many. */
const PART_BITS = 24;
const PART = 2 ** PART_BITS;

/** The number of binary digits of a whole number below 2^53. */
export function bitLength(value: number): number {
  return value < 2 ** 32 ? 32 - Math.clz32(value) : 64 - Math.clz32(value / 2 ** 32);
}

const POWERS_OF_TWO = Array.from({ length: 54 }, (_, exponent) => 2 ** exponent);

/** Writes whole numbers in the exponential Golomb code. Order k suits numbers of about k bits, and takes any. */
export class BitWriter {
  private readonly bytes: number[] = [];
  private pending = 0;
  private pendingBits = 0;

  write(value: number, order = 0): void {
    const shifted = value + POWERS_OF_TWO[order];
    // The leading zeros tell the reader how many digits follow.
    this.writeBits(shifted, 2 * bitLength(shifted) - order - 1);
  }

  finish(): Buffer {
    this.writeBits(0, (8 - this.pendingBits) % 8);
    return Buffer.from(this.bytes);
  }

  private writeBits(value: number, count: number): void {
    if (count > PART_BITS) {
      this.writeBits(Math.floor(value / PART), count - PART_BITS);
      this.writeBits(value % PART, PART_BITS);
      return;
    }
    this.pending = (this.pending << count) | value;
    for (this.pendingBits += count; this.pendingBits >= 8; this.pendingBits -= 8) {
      this.bytes.push((this.pending >>> (this.pendingBits - 8)) & 0xff);
    }
  }
}

export class BitReader {
  private readonly bytes: Uint8Array;
  private position = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  read(order = 0): number {
    let digits = order;
    while (this.readBit() === 0) digits++;
    let shifted = 1;
    for (; digits > 0; digits--) shifted = 2 * shifted + this.readBit();
    return shifted - POWERS_OF_TWO[order];
  }

  private readBit(): number {
    const at = this.position++;
    if (at >> 3 >= this.bytes.length) throw new Error("A packed run is cut short.");
    return (this.bytes[at >> 3] >> (7 - (at & 7))) & 1;
  }
}
