import { featuresFor } from "../../../lib/features.js";

export function GET(request) {
  const { steps } = featuresFor(request.nextUrl.searchParams.get("user")).getOptions("checkout");
  return Response.json({ steps });
}
