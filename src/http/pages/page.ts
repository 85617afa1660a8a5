// How every page is served. A page's forms are posted to its own address, and name one of its actions.
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { messageOf } from "../../queue/errors.ts";
import { validate } from "../../queue/validate.ts";
import { DONE_MESSAGES, type Done, doneFeedback } from "../../views/done.ts";
import type { Feedback } from "../../views/feedback.ts";
import { renderMessagePage } from "../../views/message.ts";
import { type Question, renderQuestionPage } from "../../views/question.ts";
import { HttpError, toHttpError, unavailable } from "../errors.ts";
import type { Service } from "../route.ts";
import { PostedForm } from "./form.ts";

export interface Visit<Query = unknown> extends Service {
  /** The parameters of the path and of the query together. */
  query: Query;
  reply: FastifyReply;
}

/**
 * What follows an action: a redirect, by default to the same page; a question, with nothing changed yet; or the page
 * itself with a message that is too particular for `done`.
 */
export type Outcome = { goTo?: string; done?: Done } | { question: Question } | { feedback: Feedback };

export type Action<Query = unknown> = (visit: Visit<Query>, form: PostedForm) => Promise<Outcome>;

export interface PageDefinition<Query extends z.ZodObject = z.ZodObject> {
  url: string;
  query?: Query;
  /** Gives the markup, unless it sets the reply's type or status itself. */
  render(visit: Visit<z.infer<Query>>, feedback: Feedback): Promise<unknown>;
  actions?: Record<string, Action<z.infer<Query>>>;
}

export function definePage<Query extends z.ZodObject>(definition: PageDefinition<Query>): PageDefinition {
  return definition as unknown as PageDefinition;
}

export const pageNumber = z.coerce.number().int().min(1).catch(1);

/** The question before something is deleted. Its answer is the field `confirmed`. */
export function confirmDeletion(title: string, text: string): Outcome {
  return { question: { title, text, field: "confirmed", choices: [{ value: "yes", label: "Delete" }] } };
}

const doneSchema = z
  .enum(Object.keys(DONE_MESSAGES) as Done[])
  .optional()
  .catch(undefined);

function withDone(address: string, done: Done | undefined): string {
  const url = new URL(address, "http://localhost");
  url.searchParams.delete("done");
  if (done) url.searchParams.set("done", done);
  return url.pathname + url.search + url.hash;
}

function refusalOf(error: unknown, request: FastifyRequest, reply: FastifyReply): HttpError {
  const refusal = toHttpError(error);
  if (refusal.status === 500)
    request.log.error({ route: request.routeOptions.url, reason: messageOf(error) }, "request failed");
  // The rest of a refused upload is thrown away, so that the browser gets to read the answer.
  request.raw.resume();
  reply.code(refusal.status);
  return refusal;
}

async function act(
  page: PageDefinition,
  visit: Visit<Record<string, unknown>>,
  request: FastifyRequest,
): Promise<unknown> {
  const { store, reply } = visit;
  let form: PostedForm | undefined;
  try {
    form = await PostedForm.read(request);
    const action = new Map(Object.entries(page.actions ?? {})).get(form.action);
    if (!action) throw new HttpError(400, "invalid_request", "This page has no such form. Reload it and try again.");
    await form.takeHeldFiles(store);
    const outcome = await action(visit, form);
    if ("question" in outcome) {
      return renderQuestionPage(outcome.question, await form.hold(store), withDone(request.url, undefined));
    }
    // The work is done, and the files expire anyway.
    await form.releaseHeldFiles(store).catch(() => {});
    if ("feedback" in outcome) return await page.render(visit, outcome.feedback);
    reply.code(303).header("location", withDone(outcome.goTo ?? request.url, outcome.done));
    return "";
  } catch (error) {
    const { message } = refusalOf(error, request, reply);
    const sent = await form?.hold(store).catch(() => undefined);
    const filesLost = form && !sent ? " Choose the files again." : "";
    return page.render(visit, { error: message + filesLost, sent: sent ?? form?.sent });
  }
}

function titleOf(status: number): string {
  if (status >= 500) return status === 503 ? "Not available" : "Something went wrong";
  return status === 404 ? "Not found" : status === 409 ? "Not ready" : "Wrong address";
}

export function servePage(app: FastifyInstance, service: Service, page: PageDefinition): void {
  app.route({
    method: page.actions ? ["GET", "POST"] : "GET",
    url: page.url,
    // So that an outage is told in a page, not in JSON.
    config: { route: { worksOffline: true } },
    async handler(request, reply) {
      reply.type("text/html; charset=utf-8").header("cache-control", "no-store");
      try {
        if (service.store.redis.status !== "ready") throw unavailable();
        const given: Record<string, unknown> = { ...(request.query as object), ...(request.params as object) };
        const visit = { ...service, reply, query: page.query ? validate(page.query, given) : {} };
        if (request.method === "POST") return await act(page, visit, request);
        return await page.render(visit, doneFeedback(doneSchema.parse(given.done)));
      } catch (error) {
        const { status, message } = refusalOf(error, request, reply);
        reply.type("text/html; charset=utf-8").removeHeader("content-disposition");
        return renderMessagePage({ title: titleOf(status), message });
      }
    },
  });
}
