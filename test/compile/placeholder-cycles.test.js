import { createProvider } from "optifold";
import { expect, test } from "vitest";

const warningsOf = (defaults) =>
  createProvider({ defaults }, { placeholders: { onMissing: "throw" } }).warnings.map(
    ({ message }) => message,
  );

test.each([
  [{ a: "${b}", b: "${a}", c: "${a}" }, ["b -> a -> b"]],
  [{ a: "${absent} ${a}" }, ["a -> a"]],
  [{ a: { b: "${a}" } }, ["a.b -> a.b"]],
  [{ a: "${absent?${b}}", b: { template: "<<x>>", values: { x: "${a}" } } }, ["b -> b.values.x -> a -> b"]],
  [{ x: { a: "${x:a}", b: "${x:b}" } }, ["x.a -> x.a", "x.b -> x.b"]],
  [{ a: "${c?${b}}", b: "${a}", c: 1 }, []],
])("the defaults %j warn of the cycles %j", (defaults, cycles) => {
  expect(warningsOf(defaults)).toEqual(cycles.map((cycle) => `Placeholders form a cycle: ${cycle}.`));
});
