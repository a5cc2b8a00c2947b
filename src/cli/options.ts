import { type Command, InvalidArgumentError, Option } from "commander";
import { ParsedFile } from "../load/parse.js";

export interface GlobalOptions {
  readonly dir?: readonly string[];
  readonly schema?: string;
  readonly environment?: string;
  /** Only the commands that print values have it. */
  readonly reveal?: boolean;
}

export function directoriesOf({ dir }: GlobalOptions): readonly string[] {
  return dir ?? ["features"];
}

/** Parses as a feature file is parsed, so that a duplicate key or a rounded integer is refused here too. */
export function jsonObject(given: string): object {
  // "$(cat user.json)" keeps the byte order mark of a file that was saved on Windows.
  const text = given.replace(/^\uFEFF+/, "");
  const { data, findings } = new ParsedFile({ file: "", name: "", extension: ".json" }, text);
  const [fault] = findings.errors;
  const advice = `Give a JSON object, such as '{"client":"android"}'.`;
  if (!text.trimStart().startsWith("{")) throw new InvalidArgumentError(advice);
  if (fault) throw new InvalidArgumentError(`${fault.message} ${advice}`);
  return data;
}

export function revealOption(): Option {
  return new Option("--reveal", "read and print values from the environment, in place of their placeholders");
}

export function jsonOption(): Option {
  return new Option("--json", "print JSON");
}

export interface FormatOptions<Format extends string> {
  readonly format: Format | "json";
  readonly json?: boolean;
}

/** Adds `--format`, whose first choice is the default, and `--json` as its short form. */
export function withFormats(command: Command, ...formats: readonly string[]): Command {
  return command
    .addOption(new Option("--format <format>", "the format").choices(formats).default(formats[0]))
    .addOption(new Option("--json", "short for --format json").conflicts("format"));
}

export function formatOf<Format extends string>({ format, json }: FormatOptions<Format>): Format | "json" {
  return json ? "json" : format;
}

/** Gives an action its options, those of the program included, and its arguments. */
export function acting<Options>(
  action: (options: GlobalOptions & Options, args: string[], command: Command) => void | Promise<void>,
): (this: Command) => void | Promise<void> {
  return function () {
    return action(this.optsWithGlobals() as GlobalOptions & Options, this.args, this);
  };
}
