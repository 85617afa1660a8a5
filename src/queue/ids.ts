import { createHash, randomBytes } from "node:crypto";
import { z } from "zod";

/** Starts with a letter and has no colon, as BullMQ requires of job ids. Sorts by time. */
export function newId(kind: "b" | "s" | "l" | "p"): string {
  return `${kind}${Date.now().toString(36)}${randomBytes(6).toString("hex")}`;
}

/** A batch needs no list of its jobs, since their ids follow from its own. */
export function jobIdOf(batchId: string, index: number): string {
  return `${batchId}-${index}`;
}

/** The reverse of `jobIdOf`, or nothing for an id of another form. */
export function batchIdOf(jobId: string): string | undefined {
  return /^(b[0-9a-z]{20,})-\d+$/.exec(jobId)?.[1];
}

export function digestOf(content: string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** The name of a dataset or a schedule. */
export const nameSchema = z
  .string()
  .min(1)
  .max(200)
  .refine((name) => !/[\p{Cc}\p{Cs}]/u.test(name), "must have no control characters")
  .refine((name) => name === name.trim(), "must not begin or end with a space");
