import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { nameSchema } from "../queue/ids.ts";
import type { Store } from "../queue/store.ts";
import { validate } from "../queue/validate.ts";
import type { ThreadPool } from "../worker/thread-pool.ts";

export interface Service {
  store: Store;
  /** For planning and adjusting projections. */
  threads: ThreadPool;
  /** How long `/calculate` waits. */
  calculateWaitMs: number;
  /** Aborted when the server can wait for nothing any longer. */
  closing: AbortSignal;
}

interface Call<Params, Query> extends Service {
  params: Params;
  query: Query;
  request: FastifyRequest;
  reply: FastifyReply;
}

/** One description of a route both serves it and writes its entry in the OpenAPI document. */
export interface RouteDefinition<Params extends z.ZodObject = z.ZodObject, Query extends z.ZodObject = z.ZodObject> {
  method: "GET" | "POST" | "PUT" | "DELETE";
  url: string;
  summary: string;
  params?: Params;
  query?: Query;
  headers?: z.ZodObject;
  /** For the document only: the handler reads the body, as it may be large. */
  body?: { description: string; schema: z.ZodType; optional?: boolean };
  /** 200 unless given. */
  status?: number;
  /** A schema for JSON, or else the content types. */
  response?: z.ZodType | string[];
  /** Answers while Redis is down. */
  worksOffline?: boolean;
  /** Needs no token. */
  isPublic?: boolean;
  handler(call: Call<z.infer<Params>, z.infer<Query>>): unknown;
}

export function defineRoute<Params extends z.ZodObject, Query extends z.ZodObject>(
  definition: RouteDefinition<Params, Query>,
): RouteDefinition {
  return definition as unknown as RouteDefinition;
}

export async function serveRoute(
  route: RouteDefinition,
  service: Service,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<unknown> {
  const params = route.params ? validate(route.params, request.params) : {};
  const query = route.query ? validate(route.query, request.query) : {};
  reply.code(route.status ?? 200);
  const answer = await route.handler({ ...service, params, query, request, reply });
  return answer === undefined ? reply.send() : answer;
}

export const idParams = z.object({ id: z.string().min(1) });
export const nameParams = z.object({ name: nameSchema });

/** A query flag: `?ranked` and `?ranked=true` both set it. */
export const flag = z.stringbool({ truthy: ["true", "1", "yes", ""] }).default(false);
