import { extname } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { Disk } from "../load/disk.js";
import { locate } from "../load/location.js";
import { isParsable, ParsedFile } from "../load/parse.js";
import type { RequestOptions } from "../select/request-options.js";
import { parseInstant } from "../targeting/instants.js";
import { jsonObject, revealOption } from "./options.js";
import { printProblems } from "./output.js";

/** A file is read as a feature file is. One whose extension names no format is taken for JSON. */
function objectInFile(path: string): object {
  if (path === "") throw new InvalidArgumentError("Put the path of a file after the @, as in @user.json.");
  const location = locate(path);
  const extension = isParsable(extname(path)) ? extname(path) : ".json";
  const identity = { file: location.shown, name: "", extension };
  const { data, findings } = new ParsedFile(identity, new Disk().text(location));
  findings.throwIfAny("INVALID_SETTINGS");
  printProblems(findings.warnings, "warning");
  return data;
}

function jsonOrFile(text: string): object {
  return text.startsWith("@") ? objectInFile(text.slice(1)) : jsonObject(text);
}

function instant(text: string): number {
  // Fewer digits are far more likely a year, a date without its dashes, or seconds.
  const time = /^\d{12,15}$/.test(text) ? Number(text) : parseInstant(text);
  if (time !== undefined) return time;
  throw new InvalidArgumentError(
    "Give an ISO 8601 date, such as 2027-01-10 or 2027-01-10T09:00-05:00, or milliseconds since the epoch.",
  );
}

export function nowOption(): Option {
  return new Option("--now <date>", "compare the dates in the files with this, not with the clock").argParser(
    instant,
  );
}

/** Adds the options that describe a request. */
export function withRequestOptions(command: Command): Command {
  return command
    .option(
      "--constraints <json|@file>",
      "what is known about the request; without it, a requested feature's conditions are ignored",
      jsonOrFile,
    )
    .option("--overrides <json|@file>", "options to lay over the features", jsonOrFile)
    .option("--experiments", "add the features that experiments assign for the constraints")
    .option("--no-rollouts", "ignore the rules of rollouts; kills still apply")
    .addOption(nowOption())
    .addOption(revealOption());
}

/** The clock is read once, so that every selection made with the result is of one instant. */
export function requestOf(options: RequestOptions): RequestOptions {
  const { constraints, overrides, experiments, rollouts, now = Date.now() } = options;
  return { constraints, overrides, experiments, rollouts, now };
}
