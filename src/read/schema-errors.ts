import { type Setting, trace } from "../merge/trace.js";
import { Findings, OptifoldError, type Problem } from "../model/error.js";
import { isRecord, type Json, kindOf, valueAt, walk } from "../model/json.js";
import { Leaf, problemIn } from "../model/layer.js";
import { formatPath, type Path, pathId } from "../model/path.js";
import { OutsideOrigin } from "../resolve/outside-keys.js";
import { Resolution } from "../resolve/resolution.js";
import type { Checker, Refusal, SchemaIssue } from "./schemas.js";

const WITHHELD = "The schema's own message is withheld, as it may quote an outside value.";

/** The `INVALID_OPTIONS` error for a schema's issues: each names its path and the file that set it. */
export function schemaError(
  key: string,
  { issues, cause }: Refusal,
  checker: Checker,
  resolution: Resolution,
): OptifoldError {
  const { outside } = resolution.option([key]);
  const secrets = secretsIn(resolution);
  const quotesSecret = (text: string): boolean =>
    secrets.some((secret) => text.toLowerCase().includes(secret));
  const rehearsal = outside ? rehearse(key, checker, resolution) : undefined;
  const harmless = rehearsal && new Set(rehearsal.issues.map(idOf));
  const rehearsed = new Set(
    rehearsal?.issues.flatMap(({ path }) => path.map((_, index) => pathId(path.slice(0, index + 1)))),
  );

  const problems = issues.map((issue): Problem => {
    const path = rehearsal
      ? visiblePart([key, ...knownPart(issue.path, rehearsal.value, rehearsed)], resolution)
      : [key, ...issue.path];
    const isCut = path.length <= issue.path.length;
    const subject = `${isCut ? "Something in " : ""}${formatPath(path)}`;
    const problem = (message: string, hint?: string): Problem =>
      problemIn(culpritAt([key, ...issue.path], resolution), message, hint, path);
    if (issue.isOurs) return problem(`${subject} ${issue.message}.`, isCut ? undefined : issue.hint);
    if (!harmless || (harmless.has(idOf(issue)) && !isCut && !quotesSecret(issue.message)))
      return problem(`${subject}: ${issue.message}`);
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

function idOf({ path, message }: SchemaIssue): string {
  return pathId([...path, message]);
}

/** A value and its issues, with stand-ins for the outside values. */
interface Rehearsal {
  readonly value: Json | undefined;
  readonly issues: readonly SchemaIssue[];
}

/**
 * What also comes up with stand-ins can't quote an outside value. Searching a message or a path for a secret
 * isn't enough, as a schema may have decoded it or taken it apart.
 */
function rehearse(key: string, checker: Checker, { layers, rules }: Resolution): Rehearsal {
  const concealed = new Resolution(layers, { ...rules, outside: undefined });
  const findings = new Findings();
  const option = findings.attempt(() => concealed.option([key]));
  const verdict = option && findings.attempt(() => checker(option.value));
  return { value: option?.value, issues: verdict && "issues" in verdict ? verdict.issues : [] };
}

/** An issue's path for as long as it is known without the outside values: a schema can put anything in one. */
function knownPart(path: Path, value: Json | undefined, rehearsed: ReadonlySet<string>): Path {
  const end = path.findIndex((_, index) => {
    const head = path.slice(0, index + 1);
    return valueAt(value, head) === undefined && !rehearsed.has(pathId(head));
  });
  return end < 0 ? path : path.slice(0, end);
}

/** The layer that set a value. What is missing is put down to the layer that began its parent. */
function culpritAt(path: Path, resolution: Resolution): Setting | undefined {
  const merged = resolution.mergedPath(path);
  const { depth, live } = trace(resolution.layers, merged);
  return live.at(depth === merged.length ? -1 : 0);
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
