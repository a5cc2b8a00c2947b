import { createProvider, loadProviderSync } from "optifold";
import { expect } from "vitest";
import { errorOf } from "./errors.js";
import { directory } from "./files.js";

export function load(files, settings) {
  return loadProviderSync(directory(files), settings);
}

/** Problems as the lines `file:line:column: message hint`, with paths taken from `root`. */
export function linesOf(problems, root) {
  return problems.map(({ file, line, column, message, hint }) => {
    const place = [file, line, column].filter((part) => part !== undefined).join(":");
    return `${place}: ${message}${hint ? ` ${hint}` : ""}`.replaceAll(`${root}/`, "");
  });
}

/** The problems for which a directory, given as a path or as its files, is refused. */
export function refusal(files, settings) {
  const root = typeof files === "string" ? files : directory(files);
  const error = errorOf(() => loadProviderSync(root, settings));
  expect(error.code).toBe("INVALID_FEATURES");
  return linesOf(error.problems, root);
}

export function warningsOf(files, settings) {
  const root = directory(files);
  return linesOf(loadProviderSync(root, settings).warnings, root);
}

/** The key `k` after these values of it are folded, the first as the defaults and the rest as features. */
export function folded([first, ...rest], { overrides, ...settings } = {}) {
  const features = Object.fromEntries(rest.map((k, index) => [`f${index + 1}`, { options: { k } }]));
  const provider = createProvider({ defaults: { k: first }, features }, settings);
  const options = overrides === undefined ? undefined : { overrides: { k: overrides } };
  return provider.getOptions("k", Object.keys(features), options);
}

export function isDeeplyFrozen(value) {
  return typeof value !== "object" || value === null
    ? true
    : Object.isFrozen(value) && Object.values(value).every(isDeeplyFrozen);
}
