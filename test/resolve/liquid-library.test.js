import { Liquid } from "liquidjs";
import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { directory } from "../support/files.js";

// The package holds liquidjs's build for browsers. These are the filters that the two builds implement apart.
test.each([
  "sha256",
  "hmac_sha256: 'clé'",
  "hmac_sha256: 5",
  "base64_encode",
  "base64_encode | base64_decode",
])("%s gives what it gives in liquidjs's build for Node.js", (filter) => {
  const liquid = ["''", "'Café 😀'", "'\ufeffmarked'", "12.5", "nil"]
    .map((each) => `{{ ${each} | ${filter} }}`)
    .join();
  const path = directory({
    ".optify/config.json": { areConfigurableValuesEnabled: true },
    "a.json": { options: { k: { $type: "Optify.ConfigurableString", base: { liquid } } } },
  });
  expect(loadProviderSync(path).getOptions("k", ["a"])).toBe(new Liquid().parseAndRenderSync(liquid));
});
