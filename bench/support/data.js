import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { stringify } from "yaml";

export const KEYS = Array.from({ length: 20 }, (_, index) => `key${index}`);

/** A seeded source of numbers from 0 up to 1: a Weyl sequence, scrambled. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const once = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return ((twice ^ (twice >>> 16)) >>> 0) / 2 ** 32;
  };
}

export function pick(random, items) {
  return items[Math.floor(random() * items.length)];
}

/** Different items, in the order that they have in the list. */
export function sample(random, items, amount) {
  const indexes = new Set();
  while (indexes.size < amount) indexes.add(Math.floor(random() * items.length));
  return [...indexes].sort((a, b) => a - b).map((index) => items[index]);
}

const FIVE = [0, 1, 2, 3, 4];
const LEAVES = FIVE.flatMap((a) =>
  FIVE.flatMap((b) => FIVE.map((c) => [`section${a}`, `group${b}`, `leaf${c}`])),
);

function treeOf(random, leaves) {
  const tree = {};
  for (const [section, group, leaf] of leaves) {
    const number = Math.floor(random() * 1e6);
    tree[section] ??= {};
    tree[section][group] ??= {};
    tree[section][group][leaf] =
      leaf === "leaf0" ? `text ${number}` : leaf === "leaf1" ? number % 2 === 0 : number;
  }
  return tree;
}

/** 20 keys of 125 leaves on three levels, and features that each set five leaves under one key. */
export function generate(amount = 1000) {
  const random = seeded(1);
  const defaults = Object.fromEntries(KEYS.map((key) => [key, treeOf(random, LEAVES)]));
  const features = Array.from({ length: amount }, (_, index) => {
    const [alias, key] = [`Flag${index}`, KEYS[index % KEYS.length]];
    const file = {
      metadata: { aliases: [alias] },
      options: { [key]: treeOf(random, sample(random, LEAVES, 5)) },
    };
    return { name: `team${Math.floor(index / 100)}/feature_${index}`, alias, key, file };
  });
  return { defaults, features };
}

export function inMemory({ defaults, features }) {
  return { defaults, features: Object.fromEntries(features.map(({ name, file }) => [name, file])) };
}

/** A directory that is removed when the process ends. */
export function temporary() {
  const root = mkdtempSync(join(tmpdir(), "optifold-bench-"));
  process.on("exit", () => rmSync(root, { recursive: true, force: true }));
  return root;
}

/** Writes every second feature as YAML, and the rest as JSON. */
export function writeDirectory(root, { defaults, features }) {
  for (const [index, { name, file }] of [
    ...features,
    { name: "_defaults", file: { options: defaults } },
  ].entries()) {
    const isYaml = index % 2 === 1;
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(
      join(root, `${name}.${isYaml ? "yaml" : "json"}`),
      isYaml ? stringify(file) : JSON.stringify(file, null, 2),
    );
  }
  return root;
}
