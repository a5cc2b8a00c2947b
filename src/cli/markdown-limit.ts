import { count } from "../model/display.js";

/** GitHub drops a step's summary whole if it is over 1 MiB. The rest is room for our notice and the user's own text. */
const MOST_BYTES = 1_000_000;
/** Sections are shortened down to this size before any is left out. */
const LEAST_SHARE = 1000;

export interface Section {
  readonly title: string;
  /** The names that it is about, when they are too many for the title. */
  readonly names?: readonly string[];
  readonly body: readonly string[];
}

function sizeOf(lines: readonly string[]): number {
  return lines.reduce((sum, line) => sum + Buffer.byteLength(line) + 1, 1);
}

/** The first items, as many as fit. */
function leading<T>(items: readonly T[], bytes: number, size: (item: T) => number): T[] {
  let used = 0;
  const end = items.findIndex((item) => {
    used += size(item);
    return used > bytes;
  });
  return items.slice(0, end < 0 ? items.length : end);
}

function shortLine(line: string, bytes: number): string {
  if (Buffer.byteLength(line) <= bytes) return line;
  const kept = line.slice(0, Math.floor(bytes / 4)).replace(/[\uD800-\uDBFF]$/, "");
  return `${kept}… (${count(line.length - kept.length, "more character")})`;
}

function shortened({ title, names, body }: Section, bytes: number): Section {
  const fitting = (lines: readonly string[], noun: string): string[] => {
    const kept = leading(lines, bytes, (line) => sizeOf([line]));
    return kept.length < lines.length ? [...kept, `… and ${count(lines.length - kept.length, noun)}`] : kept;
  };
  // A name is never cut in two, which would leave its code span open.
  const lines = body.map((line) => shortLine(line, bytes / 4));
  return { title, names: names && fitting(names, "more name"), body: fitting(lines, "more line") };
}

/** The lines of each section. If they are too much for GitHub, the longest are shortened, and then the last left out. */
export function withinLimit(
  sections: readonly Section[],
  render: (section: Section) => string[],
): string[][] {
  const fit = (blocks: readonly string[][]): string[][] => leading(blocks, MOST_BYTES, sizeOf);
  let kept = fit(sections.map(render));
  if (kept.length === sections.length) return kept;
  for (let share = MOST_BYTES * 0.9; kept.length < sections.length && share >= LEAST_SHARE; share /= 2)
    kept = fit(sections.map((section) => render(shortened(section, share))));
  const missing = sections.length - kept.length;
  const loss =
    missing > 0
      ? `The last ${count(missing, "section")} of ${sections.length.toLocaleString("en-US")} didn't fit.`
      : "Each cut is marked with … and says how much was left out.";
  return [
    ...kept,
    [
      `**This diff was cut to stay under GitHub's limit of 1 MiB.** ${loss} To see all of it, run the command without \`--format markdown\`.`,
    ],
  ];
}
