import { OptifoldError, type Problem } from "../model/error.js";
import { kindOf, walk } from "../model/json.js";
import { Leaf, problemIn } from "../model/layer.js";
import { formatPath, type Path, startsWith } from "../model/path.js";
import type { Resolution } from "../resolve/resolution.js";
import type { SchemaIssue } from "./schemas.js";

/** The `INVALID_OPTIONS` error for a schema's issues: each names its path and the file that set it. */
export function rejection(
  key: string,
  issues: readonly SchemaIssue[],
  cause: unknown,
  resolution: Resolution,
): OptifoldError {
  const { outside } = resolution.option([key]);
  const secrets: string[] = [];
  walk<unknown>(resolution.outsideValues, (value) => {
    if (typeof value !== "object" && value !== "") secrets.push(String(value).toLowerCase());
  });
  const quotesSecret = (text: string): boolean =>
    secrets.some((secret) => text.toLowerCase().includes(secret));

  const problems = issues.map((issue): Problem => {
    const path = visiblePart([key, ...issue.path], resolution);
    const subject = formatPath(path);
    const merged = resolution.mergedPath(path);
    const touchesOutside = resolution.outsidePaths.some(
      (each) => startsWith(each, merged) || startsWith(merged, each),
    );
    const setter = resolution.setterOf(path);
    if (issue.isOurs) {
      const isCut = path.length <= issue.path.length;
      return problemIn(
        setter,
        `${isCut ? "Something in " : ""}${subject} ${issue.message}.`,
        isCut ? undefined : issue.hint,
        path,
      );
    }
    // Searching a message for the secret isn't enough where it concerns one: a schema may transform it first.
    if (!touchesOutside && !quotesSecret(issue.message))
      return problemIn(setter, `${subject}: ${issue.message}`, undefined, path);
    const expected =
      issue.expected && !quotesSecret(issue.expected) ? `, which expects ${issue.expected}` : "";
    const message = `${subject} is ${kindOf(resolution.option(path).value)} that fails its schema${expected}.`;
    return problemIn(
      setter,
      message,
      "The schema's own message is withheld, as it may quote an outside value.",
      path,
    );
  });
  return new OptifoldError(
    "INVALID_OPTIONS",
    problems,
    outside || cause === undefined ? undefined : { cause },
  );
}

/** A path up to where it enters an outside value, whose keys are as secret as the rest of it. */
function visiblePart(path: Path, resolution: Resolution): Path {
  for (let length = 1; length < path.length; length++) {
    const head = path.slice(0, length);
    const isPlaceholder = resolution.setterOf(head)?.node instanceof Leaf;
    if (isPlaceholder && resolution.option(head).outside) return head;
  }
  return path;
}
