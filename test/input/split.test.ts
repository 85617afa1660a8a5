import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LIMITS } from "../../src/input/limits.ts";
import { readPayload } from "../../src/input/payload.ts";
import { splitRequests } from "../../src/input/split/index.ts";
import { evaluate } from "../../src/pipeline/calculate.ts";
import { describePayload } from "../../src/pipeline/describe.ts";
import { base64, ENCODINGS, split, wrap } from "../pipeline/support.ts";

const settings = { seed: 20240, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };

const small = (id, outcome = "Café", months = 20) => ({
  model_name: "VAR",
  outcome,
  employment: Array.from({ length: months }, (_, t) => 1000 + t),
  predictors: ["48", "31-33"],
  predictor_values: { 48: [1.5, null], "31-33": [2] },
  predictor_id: id,
  long_term_growth_rate: 0.0005,
});
const json = (id) => JSON.stringify(small(id));
const pretty = (id, indent = 2) => JSON.stringify(small(id), null, indent);
const unpadded = (text) => base64(text).replace(/=+$/, "");

/** Each item's predictor_id: null for an unreadable one, and the code for a refused one. */
const ids = async (input, sizes) =>
  (await split(input, sizes)).map(({ payload, refusal }) => refusal?.code ?? describePayload(payload).predictorId);

describe("splitRequests", () => {
  it.each([
    ["nothing", " \n", []],
    ["an empty block", '{"data":[]}', []],
    ["lines with blank ones", `\n${json(1)}\r\n\r\n${json(2)}\r\n\x1a`, [1, 2]],
    ["objects end to end", json(1) + json(2), [1, 2]],
    ["pretty objects", `${pretty(1)}\n${pretty(2)}`, [1, 2]],
    ["pretty objects without indentation", `${pretty(1)}\n${pretty(2)}`.replace(/^ +/gm, ""), [1, 2]],
    ["files with BOMs, joined", `\ufeff${json(1)}\n\ufeff${json(2)}`, [1, 2]],
    ["two data blocks", `{"data":[${json(1)},${json(2)}]}{"data":[${json(3)}]}`, [1, 2, 3]],
    [
      "a block with other keys",
      `{"data":[${json(1)},${json(2)}],"n":{"a":2}}\n{"n":2,"":[${json(3)},${json(4)}]}`,
      [1, 2, 3, 4],
    ],
    ["a request with a field named data", JSON.stringify({ data: [{ x: 1 }, { x: 2 }], ...small(1) }), [1]],
    ["rows with payloads", JSON.stringify({ data: [{ payload: base64(json(1)) }, { payload: json(2) }] }), [1, 2]],
    ["a payload with several requests", JSON.stringify({ payload: base64(`[${json(1)},${json(2)}]`) }), [1, 2]],
    ["an array in an array", `[[${json(1)},${json(2)}]]`, [1, 2]],
    [
      "base64 with JSON escapes",
      JSON.stringify([base64(`${json(1)} `)])
        .replaceAll("=", "\\u003d")
        .replace("J0", "\\u004a0"),
      [1],
    ],
    ["base64 of base64, wrapped", wrap(base64(base64(json(1))), 76), [1]],
    ["base64 in single quotes", `'${base64(json(1))}'\n'${base64(json(2))}'`, [1, 2]],
    ["junk lines", `id,payload\n${json(1)}\n[INFO] done, "ok\n[1,2]\n${json(2)}\n}`, [null, 1, null, null, 2, null]],
    ["junk after a request on its line", `${json(1)}, "more": 1}\n${json(2)}`, [null, 2]],
    ["junk inside base64", `["${base64(json(1)).replace(/(.{99})/, "$1!")}","${base64(json(2))}"]`, [null, 2]],
    ["bad elements", `[null,${json(1)},7,{"a":x},"",${json(2)}]`, [null, 1, null, null, null, 2]],
    ["an array cut in an element", `[${json(1)},${json(2).slice(0, 50)}`, [1, null]],
    ["an array cut between elements", `[${json(1)},`, [1, null]],
    ["a cut line in a block", `{"data":[\n${json(1).slice(0, -18)}"x":[1,\n${json(2)},\n${json(3)}\n]}`, [null, 2, 3]],
    ["a cut pretty object", `${pretty(1).slice(0, 120)}\n${pretty(2)}`, [null, 2]],
    [
      "a cut element of a pretty array",
      JSON.stringify([small(1), small(2)], null, 2).replace("1019\n    ]", "1019"),
      [null, 2],
    ],
    ["wrapped base64 of something else", wrap(base64("<xml>".repeat(100)), 76), [null]],
    ["deep nesting", `${"[".repeat(100_000)}\n${json(1)}`, [null, 1]],
  ])("reads %s", async (_name, input, expected) => {
    expect(await ids(input)).toEqual(expected);
    if (input.length < 10_000) expect(await ids(input, [1])).toEqual(expected);
  });

  it("decodes each line in its own eight-bit encoding", async () => {
    const windows = Buffer.from(JSON.stringify(small(1, "Caf\xe9 \x80\x96")), "latin1");
    const items = await split(Buffer.concat([windows, Buffer.from(`\n${json(2)}`)]));
    expect(items.map(({ payload }) => describePayload(payload).outcome)).toEqual(["Café €–", "Café"]);
  });

  it("refuses an oversized request and goes on", async () => {
    const huge = `{"employment":[${"1,".repeat(LIMITS.requestBytes / 2)}1]}`;
    for (const item of [huge, base64(huge), huge.slice(0, -2), `x${huge}`]) {
      expect(await ids(`${json(1)}\n${item}\n${json(2)}`)).toEqual([1, "too_large", 2]);
    }
  });

  it.each([
    ["lines", "", `${json(1)}\n`],
    ["an array", "[", `${json(1)},`],
    ["a data block", '{"data":[', `${json(1)},`],
    ["base64 of an array", base64("[  "), base64(`${json(1)},`.padEnd(599))],
  ])("streams %s without end, and releases the source", async (_name, opening, repeated) => {
    let released = false;
    async function* endless() {
      try {
        yield Buffer.from(opening);
        for (;;) yield Buffer.from(repeated.repeat(100));
      } finally {
        released = true;
      }
    }
    for await (const { payload } of splitRequests(endless())) {
      expect(JSON.parse(payload)).toEqual(small(1));
      break;
    }
    expect(released).toBe(true);
  });
});

describe("splitRequests on generated input", () => {
  const name = fc.string({ unit: fc.constantFrom(..."ab 7é€😀\"\\{}[],:'"), minLength: 1, maxLength: 8 });
  const requests = fc.array(
    fc.tuple(fc.nat(999), name, fc.nat(40)).map((fields) => small(...fields)),
    { minLength: 1, maxLength: 4 },
  );
  const sizes = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1, maxLength: 4 });
  const encoding = fc.constantFrom(...Object.values(ENCODINGS));
  const compact = (value) => JSON.stringify(value);
  const indented = (value) => JSON.stringify(value, null, "\t");
  const layout = fc.constantFrom(
    (all) => all.map(compact).join("\n"),
    (all) => all.map(indented).join("\r\n"),
    (all) => all.map((one) => unpadded(compact(one))).join("\n"),
    (all) => all.map((one) => wrap(base64(compact(one)), 76)).join("\r\n"),
    (all) => all.map((one) => wrap(unpadded(indented(one)), 64, "\n")).join("\n"),
    (all) => all.map((one) => compact({ data: [one] })).join("\n"),
    (all) => compact(all.map((one) => wrap(base64(compact(one)), 76))),
    (all) => indented(all.map((one) => base64(compact(one)))),
    (all) => compact(all.map(compact)),
    (all) => compact({ data: all }),
    (all) => indented({ "": all }),
    compact,
    indented,
  );
  const armour = fc.constantFrom(
    (bytes) => bytes.toString("base64"),
    (bytes) => bytes.toString("base64url"),
    (bytes) => `"${bytes.toString("base64")}"\n`,
    (bytes) => `"${wrap(bytes.toString("base64"), 76)}\r\n"`,
    (bytes) => `${wrap(bytes.toString("base64"), 76)}\r\n`,
    (bytes) => wrap(bytes.toString("base64"), 75, "\n"),
  );
  const fields = async (input, chunkSizes) =>
    (await split(input, chunkSizes)).map(({ payload }) => readPayload(payload));

  it("finds the same requests in any layout, encoding and chunking", () =>
    fc.assert(
      fc.asyncProperty(requests, layout, encoding, sizes, async (all, lay, encode, chunkSizes) => {
        expect(await fields(encode(lay(all)), chunkSizes)).toEqual(all);
      }),
      settings,
    ));

  it("finds them inside base64 too", () =>
    fc.assert(
      fc.asyncProperty(
        requests,
        layout,
        encoding,
        armour,
        encoding,
        sizes,
        async (all, lay, inner, arm, outer, chunkSizes) => {
          expect(await fields(outer(arm(inner(lay(all)))), chunkSizes)).toEqual(all);
        },
      ),
      settings,
    ));

  it("gives one bad item for each cut-off or junk line, and all the good ones", () => {
    const form = fc.constantFrom(
      json,
      (id) => base64(json(id)),
      (id) => unpadded(json(id)),
    );
    const good = fc.tuple(form, fc.nat(999)).map(([write, id]) => [write(id), id]);
    const cut = fc.tuple(good, fc.integer({ min: 1, max: 240 })).map(([[line], end]) => [line.slice(0, end), null]);
    const junk = fc.constantFrom("Error: timed out", "garbage", "<html>", "null").map((line) => [line, null]);
    const lines = fc
      .array(fc.tuple(fc.oneof(cut, junk), good), { minLength: 1, maxLength: 3 })
      .map((pairs) => pairs.flat());
    return fc.assert(
      fc.asyncProperty(lines, fc.boolean(), sizes, async (pairs, isReversed, chunkSizes) => {
        const all = isReversed ? pairs.toReversed() : pairs;
        expect(await ids(all.map(([line]) => line).join("\n"), chunkSizes)).toEqual(all.map(([, id]) => id));
      }),
      settings,
    );
  });

  it("splits any garbage the same way whatever the chunks, into items that fail cleanly", () => {
    const token = fc.constantFrom(...'{}[]",:\\\n\n =1x', '{"data":[', "eyJtb2Rl", "\ufeff", json(1), base64(json(2)));
    const garbage = fc.oneof(
      fc.uint8Array({ maxLength: 200 }),
      fc.array(token, { maxLength: 40, size: "max" }).map((parts) => parts.join("")),
    );
    return fc.assert(
      fc.asyncProperty(garbage, sizes, async (input, chunkSizes) => {
        const items = await split(input, chunkSizes);
        expect(items).toEqual(await split(input));
        for (const { payload } of items)
          expect(evaluate(payload).result.error_code).toMatch(/unreadable|invalid_request|too_large/);
      }),
      settings,
    );
  });
});
