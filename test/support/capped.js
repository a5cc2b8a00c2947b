import { expect } from "vitest";
import { node } from "./processes.js";

const SCRIPT = `
  import { readFileSync } from "node:fs";
  import { createProvider, loadProviderSync, OptifoldError } from "optifold";
  const { from, settings, names = [], overrides } = JSON.parse(readFileSync(0, "utf8"));
  try {
    const provider = (typeof from === "string" ? loadProviderSync : createProvider)(from, settings);
    const value = provider.getOptions("k", names, { overrides: overrides && eval(overrides) });
    console.log(JSON.stringify({ length: JSON.stringify(value).length }));
  } catch (error) {
    if (!(error instanceof OptifoldError)) throw error;
    console.log(JSON.stringify({ code: error.code, message: error.message }));
  }
`;

/**
 * Reads the key `k` in a process with a small heap. `from` is a directory or content, and `overrides` is an
 * expression, since JSON can't hold a cycle. Gives the error's `{ code, message }` or the JSON's `{ length }`.
 */
export function readCapped(request) {
  const args = ["--max-old-space-size=256", "--input-type=module", "-e", SCRIPT];
  const { status, stdout, stderr } = node(args, { input: JSON.stringify(request) });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

export function past(code, limit) {
  return { code, message: expect.stringContaining(`is past the limit of ${limit}`) };
}

/** An object of `count` entries, made from their indexes. */
export function entries(count, entry) {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => entry(index)));
}
