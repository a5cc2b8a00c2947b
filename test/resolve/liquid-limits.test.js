import { createProvider } from "optifold";
import { expect, test } from "vitest";
import { past, readCapped } from "../support/capped.js";
import { errorOf } from "../support/errors.js";

const settings = { configurableValues: true };
const contentOf = (liquid) => ({ defaults: { k: { $type: "Optify.ConfigurableString", base: { liquid } } } });
const render = (liquid, args) =>
  createProvider(contentOf(liquid), settings).getOptions("k", [], { overrides: { k: { arguments: args } } });
const times = (count, text) => Array.from({ length: count }, (_, index) => text(index)).join("");

const VALUES = past("LIMIT", "1,000,000 values");
const LENGTH = past("LIMIT", "16 MiB");
const MEMORY = past("LIMIT", "100 MiB");
const TIME = past("LIMIT", "1 s");
const long = "< ".repeat(1_100_000);
const runs = { text: "a".repeat(2e6), part: `${"a".repeat(1e5)}b${"a".repeat(1e5)}` };

test.each([
  ["{% for i in (1..n) %}{% endfor %}", { n: 25e6 }, VALUES],
  ["{% tablerow i in (1..n) %}{% endtablerow %}", { n: 2e6 }, VALUES],
  ["{{ 1 | where_exp: 'x', text }}", { text: "(1..25000000) contains x" }, VALUES],
  ["{{ 1 | where_exp: 'x', long }}", { long }, MEMORY],
  ["{{ long | split: ' ' }}", { long }, VALUES],
  ["{{ long | replace: '', '' }}", { long }, VALUES],
  ["{{ long | escape }}", { long }, VALUES],
  ["{{ long | url_encode }}", { long }, VALUES],
  ["{{ (1..99) | join: long }}", { long }, LENGTH],
  ["{{ 0 | date: '%999999999d' }}", {}, LENGTH],
  ["{{ text | remove_last: part }}", runs, TIME],
  ["{{ text contains part }}", runs, TIME],
])("%s is stopped before it starts", (liquid, args, expected) => {
  expect(errorOf(() => render(liquid, args))).toMatchObject(expected);
});

test("large input that is within the limits is rendered", () => {
  expect(render("{{ (n..m) | size }}", { n: 2 ** 53, m: 2 ** 53 + 2 })).toBe("3");
  expect(render("{{ s | split: ' ' | join: '-' }}", { s: `a${" ".repeat(2e6)}b` })).toBe("a-b");
  expect(render("{{ s | escape | size }}", { s: `<${"a".repeat(2e6)}` })).toBe("2000004");
});

test.each([
  ["ranges", times(40, (i) => `{% assign a${i} = (1..999999) %}`)],
  ["captures", times(60, (i) => `{% capture a${i} %}{{ s }}${i}{% endcapture %}{{ a${i} contains 'z' }}`)],
  [
    "loops",
    `{% assign l = (1..900000) %}${"{% for x in l reversed %}".repeat(40)}${"{% endfor %}".repeat(40)}`,
  ],
])("many large %s don't exhaust a small heap", (_, liquid) => {
  const overrides = "({ k: { arguments: { s: '€' + 'a'.repeat(15e6) } } })";
  // On a busy machine the time can run out before the memory does.
  const message = expect.stringMatching(/past the limit of (100 MiB|1 s)/);
  expect(readCapped({ from: contentOf(liquid), settings, overrides })).toEqual({ code: "LIMIT", message });
});

test("a template that a small heap can't hold once it is parsed is refused", () => {
  const { message } = readCapped({ from: contentOf("{{a}}".repeat(400_000)), settings });
  expect(message).toContain("The Liquid in k.base.liquid needs more memory");
});
