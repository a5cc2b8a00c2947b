import { createProvider, OptifoldError } from "optifold";
import { expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { fc } from "../support/seeded.js";

const PIECES = ["${", "${", "}", "}", "$", "$${", "{", "|", "||", "?", ":", " ", "\n", "\0", "😀", "\ud800"];
const WORDS = ["a", "b", "0", "value", "env:", "property:", "int", "json", "enum:a", "number:2", "__proto__"];

const soup = fc.string({ unit: fc.constantFrom(...PIECES, ...WORDS), maxLength: 14, size: "max" });
const anyText = fc.oneof(
  soup,
  soup.map((text) => `\${a${text}}`),
  fc.string({ unit: "binary" }),
);

function filled(value, onMissing) {
  const defaults = { a: "1", b: [{ a: null }], value };
  return createProvider({ defaults }, { placeholders: { onMissing } }).getOptions("value", []);
}

function escaped(text) {
  return text.replaceAll("${", () => "$${");
}

test("any string gives a JSON value or an OptifoldError", () => {
  const seen = new Set();
  fc.assert(
    fc.property(anyText, fc.constantFrom("verify", "throw", "empty", "keep"), (text, onMissing) => {
      let value;
      try {
        value = filled(text, onMissing);
      } catch (error) {
        expect(error).toBeInstanceOf(OptifoldError);
        seen.add(error.code);
        return;
      }
      expect(JSON.parse(JSON.stringify(value))).toStrictEqual(value);
      seen.add(value === text ? "text" : "filled");
    }),
    { numRuns: 1000 },
  );
  expect([...seen].sort()).toEqual(["INVALID_FEATURES", "TEMPLATE", "filled", "text"]);
});

test("escaped text comes back unchanged", () => {
  fc.assert(
    fc.property(anyText, (text) => {
      expect(filled(escaped(text))).toBe(text);
    }),
    { numRuns: 500 },
  );
});

test("escaped text on either side leaves a placeholder alone", () => {
  fc.assert(
    fc.property(anyText, anyText, (before, after) => {
      expect(filled(`${escaped(before)} \${a}${escaped(after)}`)).toBe(`${before} 1${after}`);
    }),
    { numRuns: 500 },
  );
});

test("defaults nest 128 deep, and no deeper", () => {
  const nested = (depth) => `${"${x?".repeat(depth)}end${"}".repeat(depth)}`;
  expect(filled(nested(128))).toBe("end");
  expect(errorOf(() => filled(nested(129))).message).toContain("128 levels of nesting");
});

test("a long chain of deeply nested defaults is past the limit, not past the stack", () => {
  const link = (next) => `${"${x?".repeat(100)}\${k${next}}${"}".repeat(100)}`;
  const defaults = Object.fromEntries(Array.from({ length: 120 }, (_, at) => [`k${at}`, link(at + 1)]));
  const provider = createProvider({ defaults: { ...defaults, k120: 1 } }, { placeholders: true });
  expect(errorOf(() => provider.getOptions("k0", [])).code).toBe("LIMIT");
});

test("many unclosed placeholders are plain text", () => {
  const text = "${".repeat(200_000);
  expect(filled(text) === text).toBe(true);
});
