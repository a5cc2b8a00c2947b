import { createProvider } from "optifold/core";
import bundle from "../bundle.json";

const provider = createProvider(bundle);

export default {
  fetch(request) {
    const email = new URL(request.url).searchParams.get("email");
    return Response.json(provider.getOptions("shop", [], { constraints: { email } }));
  },
};
