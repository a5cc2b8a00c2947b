import { ofrepHandler } from "optifold/ofrep";
import { provider } from "../../../lib/features.js";

const handler = ofrepHandler(provider, {
  expose: ["checkout.steps"],
  // The client's context is ignored. A real app looks the id up in its session, as anybody can set this cookie.
  constraints: (request) => ({ user: { id: request.cookies.get("user")?.value } }),
});

export { handler as GET, handler as OPTIONS, handler as POST };
