import type { Reject } from "../model/content.js";
import { clip } from "../model/display.js";
import type { Json } from "../model/json.js";
import { isList } from "../model/json.js";
import type { Path } from "../model/path.js";
import { didYouMean, quote } from "../model/text.js";
import type { ConstraintType, TypeName } from "./constraint-types.js";
import { describeValue, type Pointer } from "./pointers.js";

const EXAMPLES: Readonly<Record<TypeName, string>> = Object.freeze({
  id: "text or a whole number",
  text: "text",
  list: "a list, or use hasAny",
  number: "a number without quotes",
  boolean: "true or false without quotes",
  date: "an ISO date, such as 2027-06-30",
});

/** The tests whose operands are compared with the value itself. */
const COMPARING: readonly string[] = ["equals", "in", "lt", "lte", "gt", "gte"];

/** Requests are read leniently, but in a file a value of another kind is a mistake. */
function isWrittenAs(type: ConstraintType, item: Json): boolean {
  if (type.name === "list") return isList(item);
  if (type.name === "id" || type.name === "text") return typeof item === "string" || typeof item === "number";
  return typeof item === (type.name === "date" ? "string" : type.name);
}

/** A test's operand as the pointer's declared type, or `undefined` if the test or the operand doesn't suit that. */
export function typedOperand(
  test: string,
  operand: Json,
  { text, type }: Pointer,
  path: Path,
  reject: Reject,
): Json | undefined {
  if (!type) return operand;
  if (!type.tests.includes(test)) {
    const meant = type.name === "list" ? "hasAny" : test.startsWith("has") ? "in" : undefined;
    const hint = `${meant ? `Did you mean ${quote(meant)}? ` : ""}The tests for it are ${type.tests.join(", ")}.`;
    reject(path, `${quote(test)} doesn't suit ${text}, which is declared as ${type.name}.`, hint);
    return undefined;
  }
  if (!COMPARING.includes(test)) return operand;
  const choices = type.choices && new Set<unknown>(type.choices);
  const convert = (item: Json, at: Path): Json | undefined => {
    const value = isWrittenAs(type, item) ? (type.read(item) as Json | undefined) : undefined;
    if (value === undefined) {
      const hint =
        item === null ? "To test for a missing value, write exists: false." : `Write ${EXAMPLES[type.name]}.`;
      reject(at, `${describeValue(item)} doesn't suit ${text}, which is declared as ${type.name}.`, hint);
    } else if (type.choices && !choices?.has(value)) {
      const all = `The choices are ${clip(type.choices.join(", "))}.`;
      const hint = `${didYouMean(String(value), type.choices) ?? "Add it to _constraints."} ${all}`;
      reject(at, `${describeValue(item)} is not one of the choices for ${text}.`, hint);
    }
    return value;
  };
  if (test !== "in") return convert(operand, path);
  return (operand as readonly Json[]).map((item, index) => convert(item, [...path, index]) ?? null);
}
