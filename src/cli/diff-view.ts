import { count, visible } from "../model/display.js";
import { formatPath } from "../model/path.js";
import type { Change, Differences } from "../review/diff/compare.js";
import type { Difference } from "../review/differences.js";
import type { MovingChange } from "../review/moves/who-moves.js";
import { inlineDiff } from "./inline-diff.js";
import { codeBlock, codeSpan } from "./markdown.js";
import { type Section, withinLimit } from "./markdown-limit.js";
import { movesParts, warningLines } from "./moves-view.js";
import { json, type Paint, painterFor, unpainted } from "./text.js";

/** What the formats do differently. */
export interface DiffStyle {
  readonly paint: Paint;
  /** What starts a line that is neither added nor removed, so that a name can't make it look so. */
  readonly margin: string;
  name(text: string): string;
  label(text: string): string;
  /** The lines of each section. The `upshot` goes where a reader looks first. */
  sections(sections: readonly Section[], upshot?: Section): string[][];
}

const MARKDOWN: DiffStyle = Object.freeze({
  paint: unpainted,
  margin: "  ",
  name: codeSpan,
  label: (text) => `@@ ${text} @@`,
  sections: (sections, upshot) =>
    withinLimit(upshot ? [upshot, ...sections] : sections, ({ title, names, body }) => [
      `#### ${title}`,
      ...(names ? ["", names.join(", ")] : []),
      ...(body.length > 0 ? ["", ...codeBlock("diff", body)] : []),
    ]),
} satisfies DiffStyle);

export function diffStyle(format: "text" | "markdown"): DiffStyle {
  if (format === "markdown") return MARKDOWN;
  const paint = painterFor(process.stdout);
  return {
    paint,
    margin: "",
    name: visible,
    label: (text) => paint("dim", `${text}:`),
    sections: (sections, upshot) =>
      (upshot ? [...sections, upshot] : sections).map(({ title, names, body }) => [
        paint("bold", title),
        ...[...(names ? [names.join(", ")] : []), ...body].map((line) => `  ${line}`),
      ]),
  };
}

const NO_DIFFERENCES = "No differences.";
const MOST_NAMES_IN_TITLE = 3;

const VERBS: Readonly<Record<Change["status"], string>> = Object.freeze({
  added: "Added",
  removed: "Removed",
  changed: "Changed",
  affected: "Also affects",
});

const NOUNS: Readonly<Record<Change["kind"], string>> = Object.freeze({
  settings: "settings file",
  textFile: "text file",
  defaultsFile: "defaults file",
  defaults: "the defaults",
  feature: "feature",
  constraints: "constraints file",
  segment: "segment",
  rollout: "rollout",
  experiment: "experiment",
});

function signedLines(before: string | undefined, after: string | undefined, paint: Paint): string[] {
  return [
    ...(before === undefined ? [] : [paint("red", `- ${before}`)]),
    ...(after === undefined ? [] : [paint("green", `+ ${after}`)]),
  ];
}

function valueLines({ path, before, after }: Difference, paint: Paint): string[] {
  const subject = path.length > 0 ? `${visible(formatPath(path))}: ` : "";
  const inline = inlineDiff(before, after, paint);
  if (inline) return inline.map((line) => `! ${subject}${line}`);
  const [old, current] = [before, after].map((value) =>
    value === undefined ? value : subject + json(value),
  );
  return signedLines(old, current, paint);
}

function errorLines({ path, before, after }: Difference, paint: Paint): string[] {
  const [old, current] = [before, after].map((reason) =>
    reason === undefined ? reason : visible(`${formatPath(path)} can't be read: ${reason}`),
  );
  return signedLines(old, current, paint);
}

function bodyOf({ written, resolved, errors }: Differences, isFeature: boolean, style: DiffStyle): string[] {
  const { paint, label } = style;
  const edits = written.flatMap((each) => valueLines(each, paint));
  const effects = [
    ...errors.flatMap((each) => errorLines(each, paint)),
    ...resolved.flatMap((each) => valueLines(each, paint)),
  ];
  // Only a feature can have both kinds of line.
  if (!isFeature || edits.length === 0) return [...edits, ...effects];
  return [label("as written"), ...edits, ...(effects.length > 0 ? [label("resolved"), ...effects] : [])];
}

/** Things that differ in the same way share a section, as the forty features that import one file would. */
function sectionsOf(changes: readonly MovingChange[], environments: number, style: DiffStyle): Section[] {
  const groups = new Map<string, { change: Change; body: string[]; names: string[] }>();
  for (const change of changes) {
    const body = [
      ...bodyOf(change, change.kind === "feature", style),
      ...movesParts(change, environments).flatMap(([label, lines]) => [style.label(label), ...lines]),
      ...warningLines(change.warnings ?? [], style.paint),
    ];
    const id = [change.kind, change.status, ...body].join("\n");
    const group = groups.get(id) ?? { change, body, names: [] };
    groups.set(id, group);
    if (change.name !== undefined) group.names.push(style.name(change.name));
  }
  return Array.from(groups.values(), ({ change, body, names }) => {
    const [verb, noun, list] = [VERBS[change.status], NOUNS[change.kind], names.join(", ")];
    if (names.length > MOST_NAMES_IN_TITLE)
      return { title: `${verb} ${count(names.length, noun)}`, names, body };
    return { title: `${verb} ${noun}${names.length > 1 ? "s" : ""} ${list}`.trimEnd(), body };
  });
}

/** Such as "Features: 1 changed, 40 affected." */
function summaryOf(changes: readonly MovingChange[]): string[] {
  const features = changes.filter(({ kind }) => kind === "feature");
  const counts = Object.keys(VERBS).flatMap((status) => {
    const amount = features.filter((change) => change.status === status).length;
    return amount > 0 ? [`${amount} ${status}`] : [];
  });
  const warnings = changes.flatMap((change) => change.warnings ?? []).length;
  const sentences = [
    counts.length > 0 && `Features: ${counts.join(", ")}.`,
    warnings > 0 && `${count(warnings, "warning")}.`,
  ].filter(Boolean);
  return sentences.length > 0 ? [sentences.join(" ")] : [];
}

function spaced(blocks: readonly string[][]): string[] {
  return blocks
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}

/** `environments` is how many there are, counting a provider that has none. */
export function changeLines(
  changes: readonly MovingChange[],
  environments: number,
  style: DiffStyle,
  population?: Section,
): string[] {
  const sections = style.sections(sectionsOf(changes, environments, style), population);
  return spaced([...sections, changes.length > 0 ? summaryOf(changes) : [NO_DIFFERENCES]]);
}

export function selectionLines(
  { from, to }: { readonly from: readonly string[]; readonly to: readonly string[] },
  found: readonly Difference[],
  style: DiffStyle,
): string[] {
  if (found.length === 0) return [NO_DIFFERENCES];
  const list = (names: readonly string[]): string => names.map(style.name).join(", ") || "the defaults";
  const body = found.flatMap((each) => valueLines(each, style.paint));
  return spaced(style.sections([{ title: `From ${list(from)} to ${list(to)}`, body }]));
}
