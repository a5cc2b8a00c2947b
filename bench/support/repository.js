import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { stringify } from "yaml";
import { seeded } from "./data.js";

const KEYS = 20;
/** Three levels of five make the 125 leaves of a key. */
const BRANCHES = 5;
const LEAVES_PER_FEATURE = 5;
const SHARED = 20;
const EXPERIMENTS = 25;

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const branches = (prefix, make) => Object.fromEntries(times(BRANCHES, (index) => [prefix + index, make()]));

function defaultsOf(below) {
  const tree = () => branches("a", () => branches("b", () => branches("c", () => below(100))));
  const prompt = {
    template: "<<role>> <<style>> Never share the details of one customer's order with another.",
    values: { role: "You help the customers of a book shop.", style: "Be warm, and explain each step." },
  };
  const keys = times(KEYS, (index) => [`key${index}`, index % 5 === 0 ? { ...tree(), prompt } : tree()]);
  return { options: Object.fromEntries(keys) };
}

function featureOf(index, below) {
  const key = below(KEYS);
  const tree = {};
  for (const [a, b, c] of times(LEAVES_PER_FEATURE, () => times(3, () => below(BRANCHES)))) {
    tree[`a${a}`] ??= {};
    tree[`a${a}`][`b${b}`] ??= {};
    tree[`a${a}`][`b${b}`][`c${c}`] = 100 + below(100);
  }
  if (key % 5 === 0 && below(2) === 0) tree.prompt = { values: { style: `Answer in ${index} words.` } };
  return {
    metadata: { aliases: [`F${index}`], owners: `team${index % 50}@example.com` },
    ...(index >= SHARED && below(5) === 0 ? { imports: [nameOf(below(SHARED))] } : {}),
    options: { [`key${key}`]: tree },
  };
}

function experimentOf(index) {
  const variants = times(2, (each) => ({ name: `v${each}`, features: [nameOf(SHARED + 2 * index + each)] }));
  return { unit: "/user/id", coverage: 0.2, variants };
}

function nameOf(index) {
  return index < SHARED ? `shared/s${index}` : `team${index % 50}/f${index}`;
}

function saverIn(root) {
  return (name, data, isYaml) => {
    const file = join(root, "features", `${name}.${isYaml ? "yaml" : "json"}`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, isYaml ? stringify(data) : JSON.stringify(data, null, 2));
  };
}

function commitAll(root) {
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=Bench", "-c", "user.email=bench@example.com", ...args], {
      cwd: root,
    });
  git("init", "--quiet");
  git("add", ".");
  git("commit", "--quiet", "--no-gpg-sign", "--message", "Add the features");
  // A clone, which is what a review runs in, has its objects packed.
  git("gc", "--quiet");
}

/** Commits `count` features to a new repository, then changes a shared import and a default in its work tree. */
export function createRepository(root, count) {
  const random = seeded(5);
  const below = (bound) => Math.floor(random() * bound);
  const save = saverIn(root);

  const defaults = defaultsOf(below);
  const features = times(count, (index) => featureOf(index, below));
  save("_defaults", defaults, true);
  for (const [index, feature] of features.entries()) save(nameOf(index), feature, index % 2 === 0);
  for (let index = 0; index < EXPERIMENTS; index++) save(`_experiments/e${index}`, experimentOf(index), true);
  commitAll(root);

  defaults.options.key0.a0.b0.c0 = -1;
  save("_defaults", defaults, true);
  features[0].options.key1 = { a1: { b1: { c1: -1 } } };
  save(nameOf(0), features[0], true);
}

/** The same, where each feature adds an entry to one object that has `count` entries in the defaults. */
export function createWideRepository(root, count) {
  const random = seeded(6);
  const save = saverIn(root);
  const entry = () => [
    `shop-${Math.floor(random() * 36 ** 8).toString(36)}`,
    { seats: Math.floor(random() * 100), plan: "basic" },
  ];

  const entries = times(count, entry);
  const saveDefaults = () => save("_defaults", { options: { shops: Object.fromEntries(entries) } }, false);
  saveDefaults();
  save(nameOf(0), { options: { shops: { demo: { seats: 1 } } } }, true);
  for (let index = 1; index < count; index++) {
    const imports = index % 5 === 0 ? [nameOf(0)] : [];
    save(nameOf(index), { imports, options: { shops: Object.fromEntries([entry()]) } }, false);
  }
  commitAll(root);

  entries[0][1].seats = -1;
  saveDefaults();
  save(nameOf(0), { options: { shops: { demo: { seats: 2 } } } }, true);
}
