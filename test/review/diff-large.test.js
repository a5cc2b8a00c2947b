import { expect, test } from "vitest";
import { project } from "../support/project.js";

const entries = (length, make) => Object.fromEntries(Array.from({ length }, (_, index) => make(index)));

function markdownFor(files) {
  const { edit, run } = project({ "a.json": {} }).commit();
  edit(files);
  const { stdout } = run("diff", "--ref", "HEAD", "--format", "markdown");
  expect(Buffer.byteLength(stdout)).toBeLessThan(2 ** 20);
  expect(stdout.match(/^```diff$/gm).length).toBe(stdout.match(/^```$/gm).length);
  expect(stdout).toContain("This diff was cut");
  return stdout;
}

test("Markdown that is too long for GitHub loses the end of its longest sections, and keeps the others", () => {
  const stdout = markdownFor({
    "b.json": { options: { k: entries(4000, (index) => [`n${index}`, "語".repeat(100)]) } },
    "c.json": { options: { k: "x".repeat(1_100_000) } },
    "d.json": { options: { last: 1 } },
  });
  expect(stdout).toMatch(/^… and [\d,]+ more lines$/m);
  expect(stdout).toMatch(/x… \([\d,]+ more characters\)$/m);
  expect(stdout).toContain("+ last: 1\n");
  expect(stdout).toMatch(/Features: 3 added\.\n$/);
});

test("Markdown with too many sections says how many are missing", () => {
  const options = (index) => entries(10, (key) => [`k${key}`, `${index}`.padEnd(200, "x")]);
  const stdout = markdownFor(entries(900, (index) => [`f${index}.json`, { options: options(index) }]));
  const missing = Number(/The last (\d+) sections of 900 didn't fit/.exec(stdout)[1]);
  expect(stdout.match(/^#### /gm).length + missing).toBe(900);
});

test("a change to one entry of an object still shows where placeholders and templates carry it", () => {
  const feature = (host, name) => ({ options: { k: { greeting: { values: { name } }, db: { host } } } });
  const k = {
    db: { host: "a", port: 1 },
    url: "//${k:db:host}",
    greeting: { template: "Hi <<name>>", values: {} },
  };
  const { edit, json } = project({
    ".optify/config.json": { placeholders: true },
    "_defaults.json": { options: { k, other: { copy: "${k:url}" } } },
    "a.json": feature("b", "you"),
    "b.json": { options: { k: { greeting: { values: { name: "${k:db:port}" } } } } },
  }).commit();
  edit({
    "a.json": feature("c", "all"),
    "_defaults.json": { options: { k: { ...k, db: { host: "a", port: 2 } }, other: { copy: "${k:url}" } } },
  });
  const found = json("diff", "--ref", "HEAD").map(({ name, resolved }) => [
    name,
    resolved.map(({ path, after }) => `${path.join(".")}=${after}`),
  ]);
  expect(found).toEqual([
    [undefined, ["k.db.port=2"]],
    ["a", ["k.db.host=c", "k.url=//c", "k.greeting=Hi all", "other.copy=//c"]],
    ["b", ["k.greeting=Hi 2"]],
  ]);
});
