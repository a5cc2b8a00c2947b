import { OutsideOrigin } from "../catalog/outside-layers.js";
import { trace } from "../merge/trace.js";
import { OptifoldError, type Problem } from "../model/error.js";
import { isRecord, kindOf, walk } from "../model/json.js";
import { Leaf, problemIn } from "../model/layer.js";
import { formatPath, type Path, startsWith } from "../model/path.js";
import type { Resolution } from "../resolve/resolution.js";
import type { SchemaIssue } from "./schemas.js";

const WITHHELD = "The schema's own message is withheld, as it may quote an outside value.";

/** The `INVALID_OPTIONS` error for a schema's issues: each names its path and the file that set it. */
export function rejection(
  key: string,
  issues: readonly SchemaIssue[],
  cause: unknown,
  resolution: Resolution,
): OptifoldError {
  const { outside } = resolution.option([key]);
  const secrets = secretsIn(resolution);
  const quotesSecret = (text: string): boolean =>
    secrets.some((secret) => text.toLowerCase().includes(secret));

  const problems = issues.map((issue): Problem => {
    const path = outside ? visiblePart([key, ...issue.path], resolution) : [key, ...issue.path];
    const isCut = path.length <= issue.path.length;
    const subject = `${isCut ? "Something in " : ""}${formatPath(path)}`;
    const problem = (message: string, hint?: string): Problem =>
      problemIn(resolution.setterOf(isCut ? [key, ...issue.path] : path), message, hint, path);
    if (issue.isOurs) return problem(`${subject} ${issue.message}.`, isCut ? undefined : issue.hint);

    const merged = resolution.mergedPath(path);
    // Searching a message for the secret isn't enough where it concerns one: a schema may transform it first.
    const touchesOutside = resolution.outsidePaths.some(
      (each) => startsWith(each, merged) || startsWith(merged, each),
    );
    if (!touchesOutside && !quotesSecret(issue.message)) return problem(`${subject}: ${issue.message}`);
    const kind = isCut ? "" : ` is ${kindOf(resolution.option(path).value)} that`;
    const expected =
      issue.expected && !quotesSecret(issue.expected) ? `, which expects ${issue.expected}` : "";
    return problem(`${subject}${kind} fails its schema${expected}.`, WITHHELD);
  });
  return new OptifoldError(
    "INVALID_OPTIONS",
    problems,
    outside || cause === undefined ? undefined : { cause },
  );
}

/** In lower case, the text of each outside value and its keys: as it came in, and as pipes left it. */
function secretsIn(resolution: Resolution): string[] {
  const secrets = new Set<unknown>();
  const collect = (root: unknown): void =>
    walk(root, (value) => {
      for (const each of isRecord(value) ? Object.keys(value) : [value]) secrets.add(each);
    });
  for (const path of [...resolution.outsidePaths]) {
    collect(resolution.option(path).value);
    collect(path.slice(visiblePart(path, resolution).length));
  }
  collect(resolution.outsideValues);
  return [...secrets]
    .filter((secret) => typeof secret !== "object" && secret !== undefined && secret !== "")
    .map((secret) => String(secret).toLowerCase());
}

/** A path up to its first key that comes from outside, since such a key is as secret as its value. */
function visiblePart(path: Path, resolution: Resolution): Path {
  const written = resolution.layers.filter(({ origin }) => !(origin instanceof OutsideOrigin));
  for (let length = 1; length < path.length; length++) {
    const head = path.slice(0, length);
    if (!resolution.option(head).outside) break;
    const setter = resolution.setterOf(head);
    if (setter?.node instanceof Leaf) return head;
    const next = resolution.mergedPath(path.slice(0, length + 1));
    const isOnlyOutside =
      typeof path[length] === "string" &&
      trace(resolution.layers, next).depth === next.length &&
      written.every((layer) => trace([layer], next).depth < next.length);
    if (isOnlyOutside) return head;
  }
  return path;
}
