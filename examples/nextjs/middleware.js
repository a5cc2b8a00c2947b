import { createProvider } from "optifold/core";
import bundle from "./features.bundle.json";

// The edge runtime has no files, so "npm run build" puts the directory into a bundle first.
const provider = createProvider(bundle);

export function middleware(request) {
  const constraints = { app: { version: request.headers.get("x-app-version") } };
  const { refusal } = provider.getOptions("api", [], { constraints });
  if (refusal) return Response.json({ message: refusal }, { status: 410 });
}

export const config = { matcher: "/api/:path*" };
