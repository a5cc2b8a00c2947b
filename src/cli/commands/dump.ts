import type { Command } from "commander";
import type { Feature } from "../../catalog/feature.js";
import * as engines from "../../load/engines.cjs";
import { visibleLines } from "../../model/display.js";
import { failure, OptifoldError } from "../../model/error.js";
import { quote } from "../../model/text.js";
import type { BaseProvider } from "../../provider/provider.js";
import { blame } from "../../read/validate-on-start.js";
import { lookUp } from "../../select/names.js";
import type { RequestOptions } from "../../select/request-options.js";
import { load } from "../load.js";
import {
  acting,
  type FormatOptions,
  formatOf,
  requestOf,
  withFormats,
  withRequestOptions,
} from "../options.js";
import { deliver } from "../output.js";
import { json } from "../text.js";

interface Options extends RequestOptions, FormatOptions<"yaml"> {
  readonly key?: string;
  readonly each?: boolean;
  readonly output?: string;
}

function yaml(value: unknown): string {
  const { Document, visit } = engines.yaml();
  // `compat` quotes the words that older parsers take for booleans.
  const document = new Document(value, { aliasDuplicateObjects: false, compat: "yaml-1.1" });
  visit(document, {
    Scalar(_, scalar) {
      const text = String(scalar.value);
      // An escape means its character only within double quotes, and a bare << is a merge key.
      if (text !== visibleLines(text) || text === "<<") scalar.type = "QUOTE_DOUBLE";
    },
  });
  return visibleLines(document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }));
}

function read(provider: BaseProvider, names: readonly string[], options: Options): unknown {
  const selection = provider.select(names, requestOf(options));
  return options.key === undefined ? selection.getAllOptions() : selection.getOptions(options.key);
}

function readTogether(provider: BaseProvider, names: readonly string[], options: Options): unknown {
  const value = read(provider, names, options);
  if (value !== undefined) return value;
  const message = `The key ${quote(options.key ?? "")} has no value with these features.`;
  throw failure("UNKNOWN_KEY", message, "Select a feature that sets it.");
}

function readEach(provider: BaseProvider, features: readonly Feature[], options: Options): unknown {
  const entries = features.map((feature) => {
    try {
      return [feature.name, read(provider, [feature.name], options)];
    } catch (error) {
      if (!(error instanceof OptifoldError)) throw error;
      const problems = error.problems.map((problem) => (problem.file ? blame(problem, feature) : problem));
      throw new OptifoldError(error.code, problems);
    }
  });
  return Object.fromEntries(entries);
}

export function addDump(program: Command): void {
  const command = program
    .command("dump")
    .description("print the options that these features resolve to")
    .argument("[features...]", "names or aliases, in the order that they apply")
    .option("-k, --key <key>", "print only this key")
    .option("--each", "print each feature alone, by name: all of them, if none is given")
    .option("-o, --output <file>", "write to a file");
  withFormats(command, "json", "yaml");
  withRequestOptions(command).action(
    acting<Options>((options, names) => {
      const { snapshot, provider } = load(options);
      const { catalog } = snapshot;
      const features = names.length > 0 ? lookUp(catalog, names, false) : catalog.features;
      const value = options.each
        ? readEach(provider, features, options)
        : readTogether(provider, names, options);
      deliver(formatOf(options) === "yaml" ? yaml(value) : `${json(value, 2)}\n`, options);
    }),
  );
}
