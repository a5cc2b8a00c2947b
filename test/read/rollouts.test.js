import { createProvider } from "optifold";
import { expect, test } from "vitest";
import { z } from "zod";
import { errorOf } from "../support/errors.js";
import { flags } from "../support/targeting.js";

const schemas = {
  range: z.object({ low: z.number(), high: z.number() }).refine(({ low, high }) => low < high),
};
const sets = (range, rest) => ({ options: { range }, ...rest });
const start = (features, rollouts, validateOnStart) =>
  flags({ defaults: { range: { low: 0, high: 10 } }, features, rollouts }, { schemas, validateOnStart });
const ALL = { rules: [{}] };

test("validateOnStart checks what is rolled out to everybody now", () => {
  const features = { a: sets({ low: 6 }), b: sets({ high: 4 }) };
  expect(errorOf(() => start(features, { a: ALL, b: ALL })).message).toContain(
    'With "a", "b", which are rolled out',
  );
  const later = start(features, { a: ALL, b: { rules: [{ from: "2999-01-01" }] } });
  expect(later.getOptions("range", [])).toEqual({ low: 6, high: 10 });
  expect(errorOf(() => start(features, { a: ALL, b: ALL }, false).getOptions("range", [])).code).toBe(
    "INVALID_OPTIONS",
  );
});

test("validateOnStart checks an importer without the feature that a kill may take", () => {
  const features = { a: sets({ low: 20 }, { imports: ["b"] }), b: sets({ high: 30 }) };
  const kill = { conditions: { jsonPointer: "/old", equals: true } };
  expect(errorOf(() => start(features, { b: { kill } })).message).toContain('With "a", once "b" is killed');
  expect(start(features, { b: { kill: false } }).getOptions("range", ["a"])).toEqual({ low: 20, high: 30 });
});

test("validateOnStart checks each feature alone, whatever its rules and kills say", () => {
  expect(errorOf(() => start({ a: sets({ low: 20 }) }, { a: { kill: true } })).code).toBe("INVALID_OPTIONS");
  expect(start({ a: sets({ low: 6 }), b: sets({ high: 4 }) }, { a: ALL }).warnings).toEqual([]);
});

test("explain lists the features that set the path and are off", () => {
  const conditions = { jsonPointer: "/beta", equals: true };
  const features = {
    a: sets({ low: 1 }),
    b: sets({ low: 2 }, { conditions }),
    c: sets({ low: 3 }),
    d: sets({ high: 9 }),
  };
  const provider = start(features, { a: { kill: true } });
  const off = [
    { feature: "a", reason: "killed" },
    { feature: "b", reason: "conditions" },
  ];
  const leftOut = (names) => provider.select(names, { constraints: {} }).explain("range.low").leftOut;
  expect(leftOut(["a", "b"])).toEqual([...off, { feature: "c", reason: "not-selected" }]);
  expect(leftOut(["b", "c"])).toEqual(off);
});

test("selections that take turns each keep their own decisions", () => {
  const pro = { jsonPointer: "/plan", equals: "pro" };
  const provider = createProvider({
    defaults: { ruled: false, killed: false, tried: false },
    features: Object.fromEntries(
      ["ruled", "killed", "tried"].map((name) => [name, { options: { [name]: true } }]),
    ),
    rollouts: { ruled: { rules: [{ conditions: pro }] }, killed: { kill: { conditions: pro } } },
    experiments: { trial: { unit: "/id", conditions: pro, variants: [{ name: "on", features: ["tried"] }] } },
  });
  const select = (plan) => provider.select(["killed"], { constraints: { id: "a", plan }, experiments: true });
  const [paying, free] = [select("pro"), select("free")];
  for (const key of ["ruled", "killed", "tried"]) {
    const answers = [paying, free, paying, free].map((each) => each.getOptions(key));
    expect(answers).toEqual(key === "killed" ? [false, true, false, true] : [true, false, true, false]);
  }
});
