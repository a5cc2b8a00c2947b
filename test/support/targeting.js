import { createProvider } from "optifold";

function fnv(text) {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

/** The text that the second round of the hash reads. */
export const firstRound = (seed, id) => String(fnv(`${seed}${id}`));

/** An id's bucket in ten-thousandths, worked out the plain way. */
export const bucket = (seed, id) => fnv(firstRound(seed, id)) % 10_000;

/** An id's place in a group of either version, from 0 to 1. */
export const placeIn = ({ name, hashVersion }, id) =>
  hashVersion === 2 ? bucket(`group:${name}`, id) / 10_000 : (fnv(`${id}__${name}`) % 1000) / 1000;

export const ids = (length) => Array.from({ length }, (_, n) => `user-${n}`);

/** A provider with the features a to d, each of which sets the key of its own name to true. */
export function flags({ features, ...content }, settings) {
  const names = ["a", "b", "c", "d"];
  const all = names.map((name) => [name, { options: { [name]: true }, ...features?.[name] }]);
  const defaults = Object.fromEntries(names.map((name) => [name, false]));
  return createProvider({ defaults, features: Object.fromEntries(all), ...content }, settings);
}

/** An experiment on /id whose treatment has these features. */
export function trial(features, rest) {
  return { unit: "/id", variants: [{ name: "control" }, { name: "treatment", features }], ...rest };
}

/** The request options that keep a request in one variant of the experiment `e`. */
export function keptIn(variant, constraints = { id: "u" }) {
  return { constraints, experiments: true, assignments: [{ experiment: "e", variant }] };
}
