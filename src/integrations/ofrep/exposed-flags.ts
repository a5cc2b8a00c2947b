import { isObject } from "../../model/arguments.js";
import { OptifoldError } from "../../model/error.js";
import { childOf } from "../../model/json.js";
import { startsWith } from "../../model/path.js";
import type { Snapshot } from "../../provider/snapshot.js";
import type { KeyFlags } from "../../read/flags.js";
import type { Choice } from "../../select/choice.js";
import { Refusal } from "./replies.js";

/** One request's view of one revision. */
interface Asking {
  readonly snapshot: Snapshot;
  readonly choice: Choice;
}

export type Keys = readonly string[];

const NOT_FOUND = new Refusal(404, "FLAG_NOT_FOUND", "There is no such flag.");
const BAD_TEMPLATE = new Refusal(400, "PARSE_ERROR", "A template failed. The server's log has the reason.");
const BAD_VALUE = new Refusal(
  400,
  "GENERAL",
  "The flag has no valid value. The server's log has the reason.",
);

/** A list is one flag, and so is what a schema has made into something like a date. */
export function hasFlagsBelow(value: unknown): value is Readonly<Record<string, unknown>> {
  return isObject(value) && typeof (value as { toJSON?: unknown }).toJSON !== "function";
}

export function valueIn({ value }: Pick<KeyFlags, "value">, path: Keys): unknown {
  let found = value;
  for (let depth = 1; depth < path.length; depth++)
    found = hasFlagsBelow(found) ? childOf<unknown>(found, path[depth] as string) : undefined;
  return found;
}

/** A flag as JSON, or `undefined` if clients may not know of it. `version` is left out of a bulk answer's flags. */
function answerAt(flags: KeyFlags, path: Keys, key: string, version?: string): string | undefined {
  if (flags.provenance.holdsOutside(path)) return undefined;
  const flag = flags.at(path);
  const value: string | undefined = JSON.stringify(flag?.value);
  if (!flag || value === undefined || value === "null") return undefined;
  const { reason, assignment } = flag;
  const head = `{"key":${JSON.stringify(key)},"value":${value},"reason":"${reason === "DEFAULT" ? "STATIC" : reason}"`;
  if (!assignment) return version ? `${head},"metadata":{"version":"${version}"}}` : `${head}}`;
  const metadata = JSON.stringify({ version, experiment: assignment.experiment });
  return `${head},"variant":${JSON.stringify(assignment.variant)},"metadata":${metadata}}`;
}

function collect(flags: KeyFlags, path: Keys, key: string, value: unknown, answers: string[]): void {
  const answer = value === undefined ? undefined : answerAt(flags, path, key);
  if (answer !== undefined) answers.push(answer);
  if (!hasFlagsBelow(value)) return;
  for (const name of Object.keys(value))
    if (!name.includes(".")) collect(flags, [...path, name], `${key}.${name}`, value[name], answers);
}

/** Evaluates the flags that clients may see, and no others. */
export class ExposedFlags {
  /** By option key, the exposed paths, less those that lie under another. */
  readonly #roots = new Map<string, Keys[]>();
  readonly #reported = new WeakMap<Snapshot, Set<string>>();

  constructor(
    expose: readonly string[],
    readonly report: (error: unknown) => void,
  ) {
    const paths = [...new Set(expose)].map((each) => each.split("."));
    for (const path of paths) {
      if (paths.some((other) => other !== path && startsWith(path, other))) continue;
      const optionKey = path[0] as string;
      this.#roots.set(optionKey, [...(this.#roots.get(optionKey) ?? []), path]);
    }
  }

  /** One flag as JSON. Only a flag that is sent is an exposure. */
  one({ snapshot, choice }: Asking, key: string): string | Refusal {
    const path = key.split(".");
    const optionKey = path[0] as string;
    const isExposed = this.#roots.get(optionKey)?.some((root) => startsWith(path, root));
    if (!isExposed || !snapshot.catalog.keys.has(optionKey)) return NOT_FOUND;
    try {
      const flags = snapshot.flags(choice, optionKey);
      const answer =
        valueIn(flags, path) === undefined ? undefined : answerAt(flags, path, key, snapshot.revision);
      if (answer === undefined) return NOT_FOUND;
      snapshot.expose(choice, flags.plan?.experiments ?? []);
      return answer;
    } catch (error) {
      return this.#failure(snapshot, optionKey, error);
    }
  }

  /** Every flag, as a JSON array. An option key that fails takes only its own flags with it. */
  all({ snapshot, choice }: Asking): string {
    const answers: string[] = [];
    for (const [optionKey, roots] of this.#roots) {
      if (!snapshot.catalog.keys.has(optionKey)) continue;
      const before = answers.length;
      try {
        const flags = snapshot.flags(choice, optionKey);
        for (const root of roots) collect(flags, root, root.join("."), valueIn(flags, root), answers);
      } catch (error) {
        const refusal = this.#failure(snapshot, optionKey, error);
        answers.length = before;
        for (const root of roots) answers.push(JSON.stringify(refusal.bodyFor(root.join("."))));
      }
    }
    return `[${answers.join(",")}]`;
  }

  /** The error names files and features, so it goes to the log, and only once, so that clients can't fill the log. */
  #failure(snapshot: Snapshot, optionKey: string, error: unknown): Refusal {
    const reported = this.#reported.get(snapshot) ?? new Set();
    if (!reported.has(optionKey)) this.report(error);
    this.#reported.set(snapshot, reported.add(optionKey));
    return error instanceof OptifoldError && error.code === "TEMPLATE" ? BAD_TEMPLATE : BAD_VALUE;
  }
}
