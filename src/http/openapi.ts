import { z } from "zod";
import { VERSION } from "../version.ts";
import { defineRoute, type RouteDefinition } from "./route.ts";
import { NAMED_SCHEMAS, OTHER_RESPONSES } from "./schemas.ts";

type Json = Record<string, unknown>;
type SchemaName = keyof typeof NAMED_SCHEMAS;

const reference = (name: string): Json => ({ $ref: `#/components/schemas/${name}` });

function namedSchema(name: SchemaName): Json {
  return { title: name, ...z.toJSONSchema(NAMED_SCHEMAS[name], { io: "input", unrepresentable: "any" }) };
}

/** `input` leaves objects open, so that a client made from this accepts fields that a later release adds. */
function inlineSchema(schema: z.ZodType): Json {
  const { $schema: _dialect, ...json } = z.toJSONSchema(schema, {
    io: "input",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      const name = Object.entries(NAMED_SCHEMAS).find(([, named]) => named === (zodSchema as unknown))?.[0];
      if (!name) return;
      for (const key of Object.keys(jsonSchema)) delete jsonSchema[key];
      Object.assign(jsonSchema, reference(name));
    },
  });
  return json;
}

function parameters(place: string, schema: z.ZodObject | undefined): Json[] {
  return Object.entries(schema?.shape ?? {}).map(([name, field]) => ({
    name,
    in: place,
    required: !field.safeParse(undefined).success,
    description: field.description,
    schema: inlineSchema(field),
  }));
}

function content(response: RouteDefinition["response"]): Json | undefined {
  if (Array.isArray(response))
    return Object.fromEntries(response.map((type) => [type, { schema: { type: "string" } }]));
  return response && { "application/json": { schema: inlineSchema(response) } };
}

function operation(route: RouteDefinition): Json {
  const { body } = route;
  const others = Object.entries(OTHER_RESPONSES[`${route.method} ${route.url}`] ?? {}).map(
    ([status, { description, schema }]) => [status, { description, content: content(schema) }],
  );
  return {
    operationId: `${route.method.toLowerCase()}${route.url.replace(/\W+/g, "_")}`,
    summary: route.summary,
    security: route.isPublic ? [] : undefined,
    parameters: [
      ...parameters("path", route.params),
      ...parameters("query", route.query),
      ...parameters("header", route.headers),
    ],
    requestBody: body && {
      description: body.description,
      required: !body.optional,
      content: body.schema instanceof z.ZodString ? content(["*/*"]) : content(body.schema),
    },
    responses: {
      [route.status ?? 200]: { description: "Success", content: content(route.response) },
      ...Object.fromEntries(others),
      default: { description: "A refusal or a failure", content: content(NAMED_SCHEMAS.error) },
    },
  };
}

export function openApiDocument(routes: RouteDefinition[]): Json {
  const paths: Record<string, Json> = {};
  for (const route of routes) {
    const path = route.url.replace(/:(\w+)/g, "{$1}");
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operation(route) };
  }
  const names = Object.keys(NAMED_SCHEMAS) as SchemaName[];
  return {
    openapi: "3.1.0",
    info: { title: "calc-engine", version: VERSION, license: { name: "MIT", identifier: "MIT" } },
    servers: [{ url: "/" }],
    security: [{ bearer: [] }, { basic: [] }],
    paths,
    components: {
      schemas: Object.fromEntries(names.map((name) => [name, namedSchema(name)])),
      securitySchemes: { bearer: { type: "http", scheme: "bearer" }, basic: { type: "http", scheme: "basic" } },
    },
  };
}

/** `routes`, and the two routes that describe them. */
export function withDocumentation(routes: RouteDefinition[]): RouteDefinition[] {
  const all: RouteDefinition[] = [
    ...routes,
    defineRoute({
      method: "GET",
      url: "/openapi.json",
      summary: "This document",
      worksOffline: true,
      response: z.looseObject({}),
      handler: () => openApiDocument(all),
    }),
    defineRoute({
      method: "GET",
      url: "/schemas/:name.json",
      summary: "A JSON Schema",
      params: z.object({ name: z.enum(Object.keys(NAMED_SCHEMAS) as SchemaName[]) }),
      worksOffline: true,
      response: z.looseObject({}),
      handler: ({ params }) => namedSchema(params.name),
    }),
  ];
  return all;
}
