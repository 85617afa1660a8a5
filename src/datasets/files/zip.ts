import { crc32, inflateRawSync } from "node:zlib";
import { unreadable } from "../errors.ts";
import { quote } from "../words.ts";

/**
 * Reads ZIP archives (PKWARE's APPNOTE, with ZIP64) through Node's zlib. The `fflate` package does not verify
 * checksums, so a damaged download would give wrong numbers without a sign.
 */

export interface ZipEntry {
  name: string;
  /** Unpacked. `unpack` gives no more than this, whatever the archive holds. */
  size: number;
  unpack(): Buffer;
}

const END_OF_DIRECTORY = Buffer.from("504b0506", "hex");
const END_OF_DIRECTORY_64 = Buffer.from("504b0606", "hex");
const DIRECTORY_ENTRY = 0x02014b50;
const IN_ZIP64_FIELD = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

function damaged(): Error {
  return unreadable("The ZIP archive or Excel workbook is damaged or cut off. Download it again.");
}

export function isZip(bytes: Buffer): boolean {
  return ["504b0304", "504b0506"].includes(bytes.toString("hex", 0, 4));
}

/** The size, the packed size and the offset of an entry. ZIP64 moves any of them to an extra field, in this order. */
function extent(zip: Buffer, entry: number): number[] {
  const fields = [24, 20, 42].map((offset) => zip.readUInt32LE(entry + offset));
  if (!fields.includes(IN_ZIP64_FIELD)) return fields;
  let at = entry + 46 + zip.readUInt16LE(entry + 28);
  while (zip.readUInt16LE(at) !== 1) at += 4 + zip.readUInt16LE(at + 2);
  let moved = 0;
  return fields.map((value) => (value === IN_ZIP64_FIELD ? Number(zip.readBigUInt64LE(at + 4 + 8 * moved++)) : value));
}

function entryAt(zip: Buffer, at: number): ZipEntry {
  const name = zip.toString("utf8", at + 46, at + 46 + zip.readUInt16LE(at + 28));
  const [size, packedSize, offset] = extent(zip, at);
  const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
  const method = zip.readUInt16LE(at + 10);
  function unpack(): Buffer {
    if (zip.readUInt16LE(at + 8) & 1) throw unreadable(`${quote(name)} has a password. Unpack the archive first.`);
    if (method !== STORED && method !== DEFLATED) {
      throw unreadable(`${quote(name)} is compressed by an unusual method. Unpack the archive first.`);
    }
    let bytes = zip.subarray(start, start + packedSize);
    try {
      if (method === DEFLATED) bytes = inflateRawSync(bytes, { maxOutputLength: size + 1 });
    } catch {
      throw damaged();
    }
    if (bytes.length !== size || crc32(bytes) !== zip.readUInt32LE(at + 16)) throw damaged();
    return bytes;
  }
  return { name, size, unpack };
}

/** The files of an archive, without its folders. */
export function zipEntries(zip: Buffer): ZipEntry[] {
  const entries: ZipEntry[] = [];
  try {
    const end = zip.lastIndexOf(END_OF_DIRECTORY);
    if (end < 0) throw damaged();
    let at = zip.readUInt32LE(end + 16);
    if (at === IN_ZIP64_FIELD) at = Number(zip.readBigUInt64LE(zip.lastIndexOf(END_OF_DIRECTORY_64) + 48));
    while (zip.readUInt32LE(at) === DIRECTORY_ENTRY) {
      entries.push(entryAt(zip, at));
      at += 46 + zip.readUInt16LE(at + 28) + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
    }
    if (Math.min(entries.length, 0xffff) < zip.readUInt16LE(end + 10) % 0xffff) throw damaged();
  } catch {
    // An offset that points outside the archive throws a RangeError.
    throw damaged();
  }
  return entries.filter(({ name }) => !name.endsWith("/"));
}
