import { formatPath } from "../model/path.js";
import type { Change } from "../review/compare.js";
import type { Difference } from "../review/differences.js";
import { json, type Paint, painterFor, unpainted, visible } from "./text.js";
import { wordByWord } from "./word-diff.js";

export interface Section extends Pick<Change, "options" | "definition"> {
  /** Our own words, and lists of the user's names. */
  readonly title: readonly (string | readonly string[])[];
}

/** A string of this length is shown word by word. */
const LONG = 60;

const VERBS = Object.freeze({
  added: "Added",
  removed: "Removed",
  changed: "Changed",
  affected: "Also affects",
});

/** Features that differ in the same way share a section, as the forty that import one file would. */
export function sectionsOf(changes: readonly Change[]): Section[] {
  const groups = new Map<string, Change[]>();
  for (const change of changes) {
    const id = JSON.stringify({ ...change, name: change.kind === "feature" ? "" : change.name });
    if (!groups.has(id)) groups.set(id, []);
    groups.get(id)?.push(change);
  }
  const sections = [...groups.values()].map((group) => {
    const { kind, status, options, definition } = group[0] as Change;
    const names = group.map(({ name }) => name).filter(Boolean);
    const noun = group.length > 1 ? `${group.length} ${kind}s:` : kind;
    return {
      title: names.length > 0 ? [VERBS[status], noun, names] : [VERBS[status], noun],
      options,
      definition,
      status,
    };
  });
  // The causes come before their effects.
  return sections.sort((a, b) => Number(a.status === "affected") - Number(b.status === "affected"));
}

function linesOf({ path, before, after }: Difference, suffix: string, paint: Paint): string[] {
  const subject = visible(formatPath(path)) + suffix;
  const isLong =
    typeof before === "string" && typeof after === "string" && Math.max(before.length, after.length) >= LONG;
  const words = isLong ? wordByWord(before, after, paint) : undefined;
  if (words) return [`! ${subject}: ${words}`];
  return [
    ...(before === undefined ? [] : [paint("red", `- ${subject}: ${json(before)}`)]),
    ...(after === undefined ? [] : [paint("green", `+ ${subject}: ${json(after)}`)]),
  ];
}

function bodyOf({ options, definition }: Section, paint: Paint): string[] {
  return [
    ...definition.flatMap((each) => linesOf(each, " (as written)", paint)),
    ...options.flatMap((each) => linesOf(each, "", paint)),
  ];
}

/** In Markdown, users' text is only ever inside code, behind more backticks than it holds. */
function fenceFor(text: string, least: number): string {
  return "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

function code(name: string): string {
  const fence = fenceFor(name, 1);
  return /^[^` ](.*[^` ])?$/.test(name) ? fence + name + fence : `${fence} ${name} ${fence}`;
}

export function formatSections(sections: readonly Section[], format: "text" | "markdown"): string[] {
  if (sections.length === 0) return ["No differences."];
  const paint = format === "text" ? painterFor(process.stdout) : unpainted;
  const lines = sections.flatMap((section) => {
    const show = (name: string): string => (format === "text" ? visible(name) : code(visible(name)));
    const title = section.title
      .map((part) => (typeof part === "string" ? part : part.map(show).join(", ")))
      .join(" ");
    const body = bodyOf(section, paint);
    if (format === "text") return [paint("bold", title), ...body.map((line) => `  ${line}`), ""];
    const fence = fenceFor(body.join("\n"), 3);
    return [`#### ${title}`, "", ...(body.length > 0 ? [`${fence}diff`, ...body, fence, ""] : [])];
  });
  return lines.slice(0, -1);
}
