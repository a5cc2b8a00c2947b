import { mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, relative, sep } from "node:path";
import { isSkipped } from "../load/find.js";
import { isWithin, locate, realPath } from "../load/location.js";
import { isParsable } from "../load/parse.js";
import { visible } from "../model/display.js";
import { formatPlace, messageOf, OptifoldError, type Problem } from "../model/error.js";
import { directoriesOf, type GlobalOptions } from "./options.js";
import { json, painterFor } from "./text.js";

export function print(lines: readonly string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.join("\n")}\n`);
}

export function printJson(value: unknown): void {
  print([json(value, 2)]);
}

export function problemLines(problem: Problem, label: string = ""): string[] {
  const place = formatPlace(problem);
  const first = `${place && `${visible(place)}: `}${label}${visible(problem.message)}`;
  return problem.hint ? [first, `  ${visible(problem.hint)}`] : [first];
}

export function problemsOf(error: unknown): readonly Problem[] {
  return error instanceof OptifoldError ? error.problems : [{ message: messageOf(error) }];
}

export function printProblems(problems: readonly Problem[], severity?: "warning" | "note"): void {
  const label =
    severity && painterFor(process.stderr)(severity === "note" ? "dim" : "yellow", `${severity}: `);
  const lines = problems.flatMap((problem) => problemLines(problem, label));
  if (lines.length > 0) process.stderr.write(`${lines.join("\n")}\n`);
}

export function unwritable(file: string, error: unknown): OptifoldError {
  const message = `It can't be written (${(error as NodeJS.ErrnoException).code}).`;
  return new OptifoldError("INVALID_SETTINGS", [
    { file, message, hint: "Check the path, and that this user may write there." },
  ]);
}

function refuseFeaturePath(file: string, target: string, options: GlobalOptions): void {
  const isFeature = directoriesOf(options).some((directory) => {
    const root = realPath(locate(directory).absolute);
    return (
      isWithin(root, target) &&
      !isSkipped(relative(root, target).replaceAll(sep, "/")) &&
      isParsable(extname(target))
    );
  });
  if (!isFeature) return;
  const message = "This is in a feature directory, where it would be loaded as a feature, or overwrite one.";
  throw new OptifoldError("INVALID_SETTINGS", [{ file, message, hint: "Choose another --output." }]);
}

/** Writes a command's result to `--output`, whole or not at all, or else to stdout. */
export function deliver(text: string, options: GlobalOptions & { readonly output?: string }): void {
  const { output } = options;
  if (output === undefined || output === "-") return void process.stdout.write(text);
  const { absolute } = locate(output);
  const target = realPath(join(realPath(dirname(absolute)), basename(absolute)));
  refuseFeaturePath(output, target, options);
  const draft = join(dirname(target), `.${basename(target)}.${process.pid}`);
  try {
    const stats = statSync(absolute, { throwIfNoEntry: false });
    // A device or a pipe must be written to, not replaced.
    if (stats && !stats.isFile()) return void writeFileSync(absolute, text);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(draft, text, { mode: stats?.mode });
    renameSync(draft, target);
  } catch (error) {
    try {
      rmSync(draft);
    } catch {
      // There is no draft if it was the draft that couldn't be written.
    }
    throw unwritable(output, error);
  }
}
