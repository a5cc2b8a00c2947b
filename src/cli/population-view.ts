import { count, figure, visible } from "../model/display.js";
import type { Problem } from "../model/error.js";
import type { Population } from "../review/moves/population.js";
import { formatInstant } from "../targeting/instants.js";
import type { DiffStyle } from "./diff-view.js";
import type { Section } from "./markdown-limit.js";
import { warningLines } from "./moves-view.js";
import { table } from "./text.js";

/** A population's counts, and how they were taken. */
export interface Counted {
  readonly population: Population;
  readonly warnings: readonly Problem[];
  readonly environment: string | undefined;
  /** Absent if it was the clock's, which would make each run's output differ. */
  readonly now: number | undefined;
}

/** A count with its share, which is never rounded to none or to all. */
function amount(requests: number, size: number): string {
  if (requests === 0) return "0";
  const percent = (100 * requests) / size;
  const share =
    percent < 0.1 ? "<0.1" : percent > 99.9 && requests < size ? ">99.9" : Number(percent.toFixed(1));
  return `${figure(requests)} (${share}%)`;
}

/** `environments` is how many there are, counting a provider that has none. */
export function populationSection(
  { population, warnings, environment, now }: Counted,
  environments: number,
  style: DiffStyle,
): Section {
  const { size, features, experiments } = population;
  const rows = (header: readonly string[], items: readonly (readonly [string, ...number[]])[]): string[] => {
    const cells = items.map(([name, ...counts]) => [
      visible(name),
      ...counts.map((each) => amount(each, size)),
    ]);
    return items.length > 0 ? table([header, ...cells]).map((line) => style.margin + line) : [];
  };
  const ofFeatures = rows(
    ["feature", "gained", "lost"],
    features.map(({ name, gained, lost }) => [name, gained, lost]),
  );
  const ofExperiments = rows(
    ["experiment", "joined", "left", "changed variant"],
    experiments.map(({ name, joined, left, moved }) => [name, joined, left, moved]),
  );
  const counts = [...ofFeatures, ...ofExperiments];
  const isUnchosen = environment === undefined && environments > 1;
  const place = environment === undefined ? "" : ` in ${style.name(environment)}`;
  const time = now === undefined ? "" : ` at ${formatInstant(now)}`;
  const caveat = isUnchosen
    ? `, counted with no environment (choose one with ${style.name("--environment")})`
    : "";
  return {
    title: `Population of ${count(size, "request")}${place}${time}${caveat}`,
    body: [
      ...warningLines(warnings, style.paint),
      ...(counts.length > 0 ? counts : [`${style.margin}Nobody moves.`]),
    ],
  };
}
