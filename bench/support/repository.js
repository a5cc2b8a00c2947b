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

/** Commits `count` features to a new repository, then changes a shared import and a default in its work tree. */
export function createRepository(root, count) {
  const random = seeded(5);
  const below = (bound) => Math.floor(random() * bound);
  const save = (name, data, isYaml) => {
    const file = join(root, "features", `${name}.${isYaml ? "yaml" : "json"}`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, isYaml ? stringify(data) : JSON.stringify(data, null, 2));
  };
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=Bench", "-c", "user.email=bench@example.com", ...args], {
      cwd: root,
    });

  const defaults = defaultsOf(below);
  const features = times(count, (index) => featureOf(index, below));
  save("_defaults", defaults, true);
  for (const [index, feature] of features.entries()) save(nameOf(index), feature, index % 2 === 0);
  for (let index = 0; index < EXPERIMENTS; index++) save(`_experiments/e${index}`, experimentOf(index), true);
  git("init", "--quiet");
  git("add", ".");
  git("commit", "--quiet", "--no-gpg-sign", "--message", "Add the features");
  // A clone, which is what a review runs in, has its objects packed.
  git("gc", "--quiet");

  defaults.options.key0.a0.b0.c0 = -1;
  save("_defaults", defaults, true);
  features[0].options.key1 = { a1: { b1: { c1: -1 } } };
  save(nameOf(0), features[0], true);
}
