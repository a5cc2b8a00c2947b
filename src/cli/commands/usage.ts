import type { Command } from "commander";
import type { Feature } from "../../catalog/feature.js";
import { count, visible } from "../../model/display.js";
import { quote } from "../../model/text.js";
import { blindSpots, filesSkippedAs } from "../../review/usage/blind-spots.js";
import { matching } from "../../review/usage/kept.js";
import { findReferences, type References } from "../../review/usage/references.js";
import { unusedKeys } from "../../review/usage/unused-keys.js";
import { unusedSegments } from "../../review/usage/unused-segments.js";
import { type FeatureUsage, featureUsage, type Status } from "../../review/usage/usage.js";
import { load } from "../load.js";
import { acting, directoriesOf, jsonOption } from "../options.js";
import { print, printJson, printProblems } from "../output.js";
import { nowOption } from "../request.js";
import { some, table } from "../text.js";

interface Options {
  readonly keep?: readonly string[];
  readonly strict?: boolean;
  readonly now?: number;
  readonly json?: boolean;
}

interface Usage {
  readonly features: readonly FeatureUsage[];
  readonly unusedSegments: readonly string[];
  readonly unusedKeys: readonly string[];
}

/** `--json` has every reference. */
const MOST_SHOWN = 3;

/** The statuses that `--strict` fails for, and what each means. */
const FINDINGS: ReadonlyMap<Status, string> = new Map([
  ["unused", "can't be turned on by any code, import, experiment or rule"],
  ["finished", "on for everybody, and ready to move into the defaults"],
  ["expired", "past the bestBeforeDate"],
]);

const UNSEEN =
  "Names built at run time can't be seen, nor can names without quotes. Protect such features with --keep.";

function keptBy(globs: readonly string[], features: readonly Feature[]): Feature[] {
  return globs.flatMap((glob) => {
    const kept = matching(glob, features);
    const message = `--keep ${quote(glob)} matches no feature.`;
    const hint = "A glob matches a whole name or alias. * stops at a slash, and ** doesn't.";
    if (kept.length === 0) printProblems([{ message, hint }], "warning");
    return kept;
  });
}

function searchLines(references: References): string[] {
  const skipped = (["binary", "huge", "unreadable", "generated"] as const).flatMap((reason) => {
    const files = filesSkippedAs(reason, references);
    const kind =
      reason === "generated"
        ? `${count(files.length, "file")} that optifold wrote`
        : count(files.length, `${reason} file`);
    return files.length > 0 ? `Skipped ${kind}: ${some(files, MOST_SHOWN)}` : [];
  });
  return [`Searched ${count(references.searched, "file")}.`, ...skipped, UNSEEN];
}

function usageLines({ features, unusedSegments, unusedKeys }: Usage): string[] {
  const rows = features.map(({ name, status, references }) => {
    const places = references.map(({ file, line }) => `${file}:${line}`);
    return [visible(name), status, some(places, MOST_SHOWN)];
  });
  const findings = [...FINDINGS].flatMap(([status, meaning]) => {
    const amount = features.filter((each) => each.status === status).length;
    return amount > 0 ? `${count(amount, `${status} feature`)}: ${meaning}.` : [];
  });
  if (unusedSegments.length > 0)
    findings.push(`Segments that nothing uses: ${some(unusedSegments, Infinity)}`);
  if (unusedKeys.length > 0) {
    findings.push(`Option keys that no code names: ${some(unusedKeys, Infinity)}`);
    findings.push("  Code that calls getAllOptions may read them all the same.");
  }
  const summary = findings.length > 0 ? findings : ["Nothing to remove."];
  return [...table([["FEATURE", "STATUS", "NAMED IN"], ...rows]), "", ...summary, ""];
}

export function addUsage(program: Command): void {
  program
    .command("usage")
    .description("search source code for the features, and say which can be removed")
    .argument("[paths...]", "files and directories to search (default: the working directory)")
    .option(
      "--keep <glob>",
      "treat these features as persistent, as code builds their names; repeat it for several",
      (next, earlier: string[] = []) => [...earlier, next],
    )
    .option("--strict", "fail if a feature is unused, finished or expired")
    .addOption(nowOption())
    .addOption(jsonOption())
    .action(
      acting<Options>((options, paths) => {
        const { catalog } = load(options).snapshot;
        const kept = keptBy(options.keep ?? [], catalog.features);
        const references = findReferences(catalog, paths, directoriesOf(options));
        const usage: Usage = {
          features: featureUsage(catalog, references.features, kept, options.now ?? Date.now()),
          unusedSegments: unusedSegments(catalog).map(({ name }) => name),
          unusedKeys: unusedKeys(catalog, references.keys),
        };
        if (options.strict && usage.features.some(({ status }) => FINDINGS.has(status))) process.exitCode = 1;
        printProblems(blindSpots(references), "warning");
        if (!options.json) return print([...usageLines(usage), ...searchLines(references)]);
        printProblems(
          searchLines(references).map((message) => ({ message })),
          "note",
        );
        printJson(usage);
      }),
    );
}
