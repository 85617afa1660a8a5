import Fastify, { type FastifyBaseLogger, type FastifyInstance, type FastifyRequest, LogController } from "fastify";
import { BASE_STYLE, SERVICE_STYLE } from "../views/style.ts";
import { type AccessOptions, createAccessCheck } from "./access.ts";
import { API_DOCS_PATH, registerApiDocs } from "./api-docs.ts";
import { DASHBOARD_PATH, registerDashboard } from "./dashboard.ts";
import { HttpError, sendError, unavailable } from "./errors.ts";
import { withDocumentation } from "./openapi.ts";
import { registerPages } from "./pages/index.ts";
import { type RouteDefinition, type Service, serveRoute } from "./route.ts";
import { batchRoutes } from "./routes/batches.ts";
import { datasetRoutes } from "./routes/datasets.ts";
import { jobRoutes } from "./routes/jobs.ts";
import { monitoringRoutes } from "./routes/monitoring.ts";
import { projectionRoutes } from "./routes/projections.ts";
import { resultRoutes } from "./routes/results.ts";
import { scheduleRoutes } from "./routes/schedules.ts";
import { searchRoutes } from "./routes/searches.ts";

export const API_ROUTES = withDocumentation([
  ...jobRoutes,
  ...resultRoutes,
  ...batchRoutes,
  ...datasetRoutes,
  ...projectionRoutes,
  ...scheduleRoutes,
  ...searchRoutes,
  ...monitoringRoutes,
]);

/** For the dashboard and the API's docs, which set inline styles. It also keeps them from fetching fonts from another site. */
const LIBRARY_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self' data:; frame-ancestors 'none'";
const PAGE_POLICY =
  `default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' ${BASE_STYLE.hash} ${SERVICE_STYLE.hash}; ` +
  "img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

const METHODS = ["GET", "POST", "PUT", "DELETE"] as const;
const OUTAGE_RETRY_SECONDS = 5;

const routeOf = (request: FastifyRequest): Partial<RouteDefinition> | undefined =>
  (request.routeOptions.config as { route?: RouteDefinition }).route;

export function createServer(service: Service, access: AccessOptions, log: FastifyBaseLogger): FastifyInstance {
  const app = Fastify({
    loggerInstance: log,
    logController: new LogController({ disableRequestLogging: true }),
    // An upload may be slow, but not for ever.
    requestTimeout: 1_800_000,
    routerOptions: { maxParamLength: 2_000, ignoreTrailingSlash: true },
    frameworkErrors: sendError,
    return503OnClosing: false,
  });
  const checkAccess = createAccessCheck(access);
  app.setErrorHandler(sendError);
  app.setNotFoundHandler(({ method, url }, reply) => {
    const allowed = METHODS.filter((other) => app.findRoute({ method: other, url })).join(", ");
    if (!allowed) throw new HttpError(404, "not_found", "There is no such route. /openapi.json lists them.");
    reply.header("allow", allowed);
    throw new HttpError(
      405,
      "method_not_allowed",
      `This path takes ${allowed}, not ${method}. /openapi.json lists the routes.`,
    );
  });

  app.addHook("onRequest", (request, reply, next) => {
    const route = routeOf(request);
    const isDashboard = request.routeOptions.url?.startsWith(DASHBOARD_PATH);
    const isLibrary = isDashboard || request.routeOptions.url?.startsWith(API_DOCS_PATH);
    reply.header("content-security-policy", isLibrary ? LIBRARY_POLICY : PAGE_POLICY);
    reply.header("x-content-type-options", "nosniff").header("x-frame-options", "DENY");
    // Fastify would refuse a malformed content type, and the API takes any.
    if (!isDashboard) delete request.raw.headers["content-type"];
    try {
      if (!route?.isPublic) checkAccess(request, reply);
      if (!request.is404 && !route?.worksOffline && service.store.redis.status !== "ready") throw unavailable();
      next();
    } catch (error) {
      // Answered here, since the dashboard's own error handler would make it a 500.
      sendError(error, request, reply);
    }
  });

  app.addHook("onSend", (_request, reply, payload, next) => {
    // Here, so that the dashboard's answers have it too.
    if (reply.statusCode === 503 && !reply.hasHeader("retry-after")) reply.header("retry-after", OUTAGE_RETRY_SECONDS);
    next(null, payload);
  });

  app.register(async (api) => {
    // Handlers stream the body themselves.
    api.addContentTypeParser("*", (_request, _body, done) => done(null));
    for (const route of API_ROUTES) {
      const { method, url } = route;
      api.route({
        method,
        url,
        config: { route },
        handler: (request, reply) => serveRoute(route, service, request, reply),
      });
    }
    registerPages(api, service);
  });
  registerApiDocs(app, API_ROUTES);
  registerDashboard(app, service.store);
  return app;
}
