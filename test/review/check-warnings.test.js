import { describe, expect, test } from "vitest";
import { project } from "../support/project.js";

/**
 * Checks all cases in one directory, each under its own key. A case has what the defaults, and the features `a`
 * and `b`, hold there, and the warnings that it must get, in which the key is written as `k`.
 */
function expectWarnings(cases) {
  const layer = (name) => ({
    options: Object.fromEntries(Object.entries(cases).map(([key, each]) => [key, each[name]])),
  });
  const { errors, warnings } = project({
    ".optify/config.json": { areConfigurableValuesEnabled: true, placeholders: true },
    "_defaults.json": layer("defaults"),
    "_defaults.prod.json": layer("prod"),
    "a.json": layer("a"),
    "b.json": layer("b"),
  }).json("check");
  const found = (key) =>
    warnings
      .filter(({ path }) => path[1] === key)
      .map(({ message, hint }) =>
        `${message} ${hint.startsWith("Did") ? hint : ""}`.replace(key, "k").trim(),
      );
  expect(errors).toEqual([]);
  expect(Object.keys(cases).map((key) => [key, found(key)])).toEqual(
    Object.entries(cases).map(([key, { warns }]) => [key, [warns ?? []].flat()]),
  );
}

const slots = (template, values = {}, more = {}) => ({
  $type: "ConfigurableString",
  template,
  values,
  ...more,
});

test("a type that differs from the defaults'", () => {
  const list = { $type: "Optify.ConfigurableList", first: { $value: 1 } };
  const liquid = { $type: "Optify.ConfigurableString", base: "Text" };
  expectWarnings({
    quoted: {
      defaults: { n: 1 },
      a: { n: "1" },
      warns: "k.n is a string here, but a number in the defaults.",
    },
    scalar: { defaults: { n: 1 }, a: 1, warns: "k is a number here, but an object in the defaults." },
    inReplace: {
      defaults: { n: 1 },
      a: { $replace: { n: [] } },
      warns: "k.n is an array here, but a number in the defaults.",
    },
    inProd: { defaults: true, prod: "true", warns: "k is a string here, but a boolean in the defaults." },
    onlyProd: { prod: 1, a: "1", warns: "k is a string here, but a number in the defaults." },
    noTemplate: {
      defaults: "Text",
      a: { values: {} },
      warns: "k is an object here, but a string in the defaults.",
    },
    overSlots: { defaults: slots("Text"), a: 1, warns: "k is a number here, but a string in the defaults." },
    replacedSlots: {
      defaults: slots("Text"),
      a: { $replace: { n: 1 } },
      warns: "k is an object here, but a string in the defaults.",
    },
    nulls: { defaults: { n: null, m: 1 }, a: { n: 1, m: null } },
    markers: { defaults: { n: 1, items: [] }, a: { n: { $delete: true }, items: { $append: [1] } } },
    placeholder: { defaults: 1, a: "${env:N | int}" },
    finalText: { defaults: slots("Text"), a: "Final" },
    overText: { defaults: "Text", a: slots("<<x>>", { x: 1 }), b: { values: { x: 2 } } },
    aList: { defaults: list, a: [2], b: { first: null } },
    someLiquid: { defaults: liquid, a: "Final", b: { base: { liquid: "Other" } } },
  });
});

describe("a near miss of a key in the defaults", () => {
  const casesOf = (pairs, isMiss) =>
    Object.fromEntries(
      pairs.map(([usual, key], index) => {
        const warns = isMiss ? `k.${key} is not in the defaults. Did you mean "${usual}"?` : [];
        return [`case${index}`, { defaults: { [usual]: 1 }, a: { [key]: 2 }, warns }];
      }),
    );

  test("is a slip of spelling, case or separators", () => {
    const pairs = [
      ["timeout", "timout"],
      ["model", "modle"],
      ["retries", "retrys"],
      ["tools", "tool"],
      ["timeoutMs", "timeoutMS"],
      ["timeoutMs", "timeout_ms"],
      ["timeoutMs", "timeout"],
      ["userName", "username"],
      ["url", "URL"],
      ["id", "Id"],
    ];
    expectWarnings(casesOf(pairs, true));
  });

  test("is not a key that is near on purpose", () => {
    const pairs = [
      ["minTokens", "maxTokens"],
      ["us-east", "us-west"],
      ["fr-CA", "fr-CH"],
      ["offsetX", "offsetY"],
      ["host", "port"],
      ["url", "url2"],
      ["gpt4", "gpt5"],
      ["en", "es"],
      ["a", "b"],
    ];
    expectWarnings({
      ...casesOf(pairs, false),
      both: { defaults: { item: 1 }, a: { item: 2, items: 3 } },
      elsewhere: { defaults: { item: 1 }, prod: { item: 1, items: 1 }, a: { items: 2 } },
    });
  });
});

test("a value for a slot that no template has", () => {
  const unused = (name) => `No template of k has the slot "${name}".`;
  const usual = slots("<<subject>>", { subject: "" });
  expectWarnings({
    misspelt: {
      defaults: usual,
      a: { values: { subjcet: "" } },
      warns: `${unused("subjcet")} Did you mean "subject"?`,
    },
    replaced: { defaults: usual, a: { values: { $replace: { other: "" } } }, warns: unused("other") },
    appended: {
      defaults: [],
      a: { $append: [slots("Text", { other: "" })] },
      warns: 'No template of k[0] has the slot "other".',
    },
    notBuilt: {
      defaults: slots("<<hi_<<lang>>>>", { lang: "en", hi_en: "", hi_fr: "", bye: "" }),
      warns: unused("bye"),
    },
    inValue: { defaults: slots("<<a>>", { a: "<<b>>", b: "" }) },
    inAnotherFeature: { defaults: usual, a: { template: "<<extra>>" }, b: { values: { extra: "" } } },
    ownDelimiters: {
      defaults: usual,
      a: slots("[[x]]", { x: "" }, { startDelimiter: "[[", endDelimiter: "]]" }),
    },
    plainObject: { defaults: { values: { a: 1 } }, a: { values: { b: 1 } } },
    sameIndex: { defaults: [usual], a: [{ values: { other: "" }, name: "" }] },
  });
});

test("a slot that nothing fills", () => {
  const unfilled = (name) => `Nothing fills the slot "${name}" of k.`;
  const percent = { startDelimiter: "%", endDelimiter: "%" };
  expectWarnings({
    inTemplate: { defaults: slots("<<first name>>"), warns: unfilled("first name") },
    inValue: {
      defaults: slots("{{a}}", { a: "" }),
      a: { values: { a: "{{other}}" } },
      warns: unfilled("other"),
    },
    padded: {
      defaults: slots("{{user}} {{ user }}", { user: "" }),
      warns: `${unfilled(" user ")} Did you mean "user"?`,
    },
    deleted: { defaults: slots("<<x>>"), a: { values: { x: { $delete: true } } }, warns: unfilled("x") },
    equal: { defaults: slots("%a%and%other% or 5% of 9%", { a: "" }, percent), warns: unfilled("other") },
    byAnotherFeature: { defaults: slots("<<x>>"), a: { values: { x: "" } } },
    declared: { defaults: slots("<<x>>", { x: null }) },
    code: { defaults: slots("<<x>>", { x: "a << b and c >> d, {{later}}" }), a: slots('{{x}} {{"a": 1}}') },
    inherited: { defaults: slots("%x%", { x: "" }, percent), a: { template: "%x% {{later}}" } },
  });
});

test("a key that means nothing in a slot string", () => {
  const stray = (key) => `The key "${key}" means nothing in the slot string k.`;
  const usual = slots("<<x>>", { x: "" });
  expectWarnings({
    misspelt: { defaults: usual, a: { value: { x: "" } }, warns: `${stray("value")} Did you mean "values"?` },
    tooHigh: { defaults: usual, a: { x: "" }, warns: stray("x") },
  });
});
