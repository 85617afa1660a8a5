import { createHash, timingSafeEqual } from "node:crypto";
import { BlockList, isIP } from "node:net";
import type { FastifyReply, FastifyRequest } from "fastify";
import { HttpError } from "./errors.ts";

export interface AccessOptions {
  apiToken: string | undefined;
  /** Names besides loopback's under which browsers may reach the service, as through a proxy. */
  allowedHosts: string[];
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

export function isLoopback(host: string): boolean {
  const bare = host.replace(/^\[|\]$/g, "").toLowerCase();
  return bare === "localhost" || (isIP(bare) !== 0 && LOOPBACK.check(bare, isIP(bare) === 6 ? "ipv6" : "ipv4"));
}

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

function presentedToken(authorization = ""): string {
  const [, scheme = "", credentials = ""] = /^(\S+) +(.*)$/.exec(authorization) ?? [];
  if (scheme.toLowerCase() === "bearer") return credentials;
  if (scheme.toLowerCase() !== "basic") return "";
  const pair = Buffer.from(credentials, "base64").toString();
  return pair.includes(":") ? pair.slice(pair.indexOf(":") + 1) : "";
}

/** A browser sends saved Basic credentials, and reaches loopback, for any page that asks it to. */
function isFromAnotherSite({ headers, method }: FastifyRequest, allowedHosts: string[]): boolean {
  const site = headers["sec-fetch-site"];
  if (site === "same-origin") return false;
  if (site === "cross-site" || site === "same-site") {
    // Following a link changes nothing, and shows the other site nothing.
    return !(method === "GET" && headers["sec-fetch-mode"] === "navigate" && headers["sec-fetch-dest"] === "document");
  }
  if (headers.origin === undefined) return false;
  const origin = URL.parse(headers.origin);
  return !origin || (origin.host !== headers.host?.toLowerCase() && !allowedHosts.includes(origin.hostname));
}

export function createAccessCheck({
  apiToken,
  allowedHosts,
}: AccessOptions): (request: FastifyRequest, reply: FastifyReply) => void {
  const expected = apiToken === undefined ? undefined : digest(apiToken);
  return (request, reply) => {
    if (isFromAnotherSite(request, allowedHosts)) {
      throw new HttpError(403, "forbidden", "Requests made by another site's page are refused.");
    }
    if (expected) {
      if (timingSafeEqual(digest(presentedToken(request.headers.authorization)), expected)) return;
      reply.header("www-authenticate", 'Basic realm="calc-engine", charset="UTF-8"');
      throw new HttpError(
        401,
        "unauthorized",
        "Send API_TOKEN as a Bearer token, or as the password of Basic authentication.",
      );
    }
    // Without a token, only the Host header shows a site that has pointed its own name at loopback.
    const host = request.hostname.toLowerCase();
    if (host !== "" && !isLoopback(host) && !allowedHosts.includes(host)) {
      throw new HttpError(
        403,
        "forbidden",
        "This host name is not allowed. Add it to ALLOWED_HOSTS, or set API_TOKEN.",
      );
    }
  };
}
