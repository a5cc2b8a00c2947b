import { createProvider, loadProviderSync, OptifoldError } from "optifold";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { directory, write } from "../support/files.js";
import { isDeeplyFrozen } from "../support/loading.js";
import { fc } from "../support/seeded.js";

const SETTINGS = { configurableValues: true, placeholders: { onMissing: "keep" } };

/** Every outcome is plain, frozen JSON or an OptifoldError, and the cases must reach both. */
function expectSoundOutcomes(cases, read) {
  const outcomes = new Set();
  const property = fc.property(cases, (each) => {
    let result;
    try {
      result = read(each);
    } catch (error) {
      if (!(error instanceof OptifoldError)) throw error;
      expect(error.problems[0].message).not.toMatch(/Cannot read prop|is not a function|\[object Object\]/);
      outcomes.add("error");
      return;
    }
    expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
    expect(isDeeplyFrozen(result)).toBe(true);
    outcomes.add("result");
  });
  fc.assert(property);
  expect(outcomes).toEqual(new Set(["result", "error"]));
}

const PIECES = [
  ..."{}[]\"':,-?#&*!|>=.\\/\n\t 0\0é%@`",
  "<<",
  "{{",
  "${",
  "---\n",
  "null",
  "'''",
  "/*",
  "\\u",
];

/** The bytes of a text, cut, spliced and overwritten in a few places. */
function damaged(text) {
  const piece = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom("", ...PIECES).map((each) => Buffer.from(each)) },
    fc.uint8Array({ maxLength: 2 }),
  );
  const edit = fc.tuple(
    fc.noBias(fc.nat(text.length)),
    fc.constantFrom(0, 0, 1, 1, 2, 9, text.length),
    piece,
  );
  const apply = (bytes, [at, cut, insert]) =>
    Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + cut)]);
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce(apply, Buffer.from(text)));
}

const FEATURE = {
  metadata: { aliases: ["A"], bestBeforeDate: "2027-06-30" },
  conditions: { or: [{ jsonPointer: "/a", matches: "^x{1,2}" }, { not: { jsonPointer: "/b", lt: 5 } }] },
  options: {
    list: { $append: [1.5, null, true] },
    slots: { template: "<<a>>", values: { a: "${list:0 | int || 1}" } },
    text: { $type: "Optify.ConfigurableString", base: { liquid: "{{ a | upcase }}" }, arguments: { a: "x" } },
  },
};
const TOML = `imports = []
[options]
when = 2027-06-30T10:00:00Z # Note
text = """a\\u00e9"""
inline = { a.b = [0x1f, 1_0, 1.5e3], 'c' = true }
[[options.list]]
n = 1
`;

test.each([
  ["json", JSON.stringify(FEATURE)],
  ["json5", "// Note\n{ options: { a: [0x1f, +.5, 'b\\u00e9\\x41',], /* c */ d: { $delete: true } } }"],
  ["yaml", stringify(FEATURE)],
  [
    "yml",
    "_a: &a { b: [1, !!str 2] }\noptions:\n  <<: *a\n  ? c\n  : - >-\n      d\n    - { e: *a, 'f': \"g\" }\n",
  ],
  ["toml", TOML],
])("a damaged .%s file", (format, text) => {
  const root = directory();
  expectSoundOutcomes(damaged(text), (bytes) => {
    const provider = loadProviderSync(write(root, { [`a.${format}`]: bytes }), SETTINGS);
    return provider.getAllOptions(["a"], { constraints: { a: "x" } });
  });
});

/** JSON that is made of these keys and scalars. */
function jsonOf(keys, scalars) {
  const { object } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 4 }, fc.constantFrom(...scalars), tie("object"), tie("object"), tie("array")),
    array: fc.array(tie("value"), { maxLength: 2 }),
    object: fc.dictionary(fc.constantFrom(...keys), tie("value"), { maxKeys: 3, noNullPrototype: true }),
  }));
  return object;
}

test("damaged conditions, against any constraints", () => {
  const operators = ["equals", "matches", "in", "exists", "lt", "gte", "semver"];
  const scalars = ["/a", "", "~", "(", "a+", ">=1", "2027-06-30", "2027-13-01", 1, true, null];
  const leaf = fc
    .tuple(fc.constantFrom(...operators), fc.oneof(fc.constantFrom(...scalars, [null, {}]), fc.string()))
    .map(([operator, operand]) => ({ jsonPointer: "/a", [operator]: operand }));
  const conditions = fc.oneof(leaf, jsonOf(["and", "or", "not", "jsonPointer", ...operators], scalars));
  const anything = fc.anything({ withBigInt: true, withDate: true, withMap: true, withNullPrototype: true });
  expectSoundOutcomes(fc.tuple(conditions, anything), ([each, a]) =>
    createProvider({ features: { a: { conditions: each } } }).getAllOptions(["a"], { constraints: { a } }),
  );
});

test("damaged Liquid", () => {
  const liquid =
    "{% if a %}{{ b | append: a }}{% endif %}{% for i in (1..3) %}{{ c[i] | default: 0 }}{% endfor %}";
  expectSoundOutcomes(damaged(liquid), (bytes) => {
    const args = { a: "x", b: { liquid: "{{ a }}" }, c: [1] };
    const k = { $type: "Optify.ConfigurableString", base: { liquid: String(bytes) }, arguments: args };
    return createProvider({ defaults: { k } }, SETTINGS).getAllOptions([]);
  });
});

test("slot strings of stray delimiters", () => {
  const text = fc.string({ unit: fc.constantFrom("<<a>>", "<<", ">>", "<", ">", "{{", "}}", "a", "b", "%") });
  const delimiter = fc.constantFrom(undefined, undefined, "<", ">", "%", "a", "");
  expectSoundOutcomes(fc.tuple(text, text, text, delimiter, delimiter), ([template, a, b, start, end]) => {
    const k = {
      $type: "ConfigurableString",
      template,
      values: { a, b },
      startDelimiter: start,
      endDelimiter: end,
    };
    return createProvider({ defaults: { k } }).getAllOptions([]);
  });
});

test("parts of templates, lists and markers in any arrangement", () => {
  const keys = ["template", "values", "base", "arguments", "liquid", "a", "$value", "$order", "$replace"];
  const part = jsonOf(keys, ["<<a>>", "{{ a }}", "${k:a}", "${k}", 1, null]);
  const type = fc.constantFrom("ConfigurableString", "Optify.ConfigurableString", "Optify.ConfigurableList");
  expectSoundOutcomes(fc.tuple(type, part, part, part), ([$type, first, second, third]) => {
    const content = { defaults: { k: { ...first, $type } }, features: { a: { options: { k: second } } } };
    return createProvider(content, SETTINGS).getAllOptions(["a"], { overrides: { k: third } });
  });
});
