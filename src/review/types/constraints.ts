import { parsePointer } from "../../model/path.js";
import type { ConstraintType, TypeName } from "../../targeting/constraint-types.js";
import type { Pointers } from "../../targeting/pointers.js";
import { propertyName } from "./property-name.js";

/** One key on the way to declared values. It may be declared itself, and have others below it too. */
interface Branch {
  type?: ConstraintType;
  readonly children: Map<string, Branch>;
}

/** The types that several declarations share, by name. A module holds only those that it uses. */
const HELPERS = {
  Text: "/** An object such as an ObjectId counts as what its toJSON gives. */\ntype Text = string | number | bigint | { toJSON(): string | number };",
  Item: "type Item = string | number | bigint | boolean | { toJSON(): string | number };",
  Keyed:
    "/** A Map, Headers or URLSearchParams. */\ntype Keyed = { has(key: string): boolean; get(key: string): unknown };",
};

const MEMBERS: Readonly<Record<TypeName, readonly string[]>> = Object.freeze({
  id: ["Text"],
  text: ["Text"],
  list: ["ReadonlyArray<Item>", "ReadonlySet<Item>", "Item"],
  number: ["number", "bigint", `\`$\{number}\``, "{ toJSON(): string | number }"],
  boolean: ["boolean", '"true"', '"false"'],
  date: ["Date", "string", "number", "{ toJSON(): string }"],
});

function treeOf({ declared }: Pointers): Branch {
  const root: Branch = { children: new Map() };
  for (const [pointer, declaration] of declared) {
    let branch = root;
    for (const key of parsePointer(pointer) ?? []) {
      if (!branch.children.has(key)) branch.children.set(key, { children: new Map() });
      branch = branch.children.get(key) as Branch;
    }
    branch.type = declaration?.type;
  }
  return root;
}

function membersOf({ name, choices }: ConstraintType): readonly string[] {
  // A request may bring other text. A plain `string` would swallow the choices, which editors then don't offer.
  return choices ? [...choices.map((choice) => JSON.stringify(choice)), "(string & {})"] : MEMBERS[name];
}

/** Every property is optional and may be null, because a request needn't bring any value. */
function objectOf({ children }: Branch, indent: string, used: Set<string>): string {
  const lines = [...children].map(([key, child]) => {
    const members = child.type ? [...membersOf(child.type)] : [];
    if (child.children.size > 0) members.push(objectOf(child, `${indent}  `, used), "Keyed");
    if ([...child.children.keys()].some((each) => /^\d+$/.test(each))) members.push("ReadonlyArray<unknown>");
    for (const member of members) used.add(member);
    return `${indent}  ${propertyName(key)}?: ${members.join(" | ")} | null | undefined;\n`;
  });
  return `{\n${lines.join("")}${indent}}`;
}

/** The part of the generated module that defines `Constraints`. It is empty if nothing is declared. */
export function constraintsTypeFor(pointers: Pointers): string {
  if (pointers.declared.size === 0) return "";
  const used = new Set<string>();
  const type = objectOf(treeOf(pointers), "", used);
  const helpers = Object.entries(HELPERS).flatMap(([name, text]) => (used.has(name) ? text : []));
  return [...helpers, `export type Constraints = ${type};`].map((each) => `${each}\n\n`).join("");
}
