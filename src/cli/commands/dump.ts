import type { Command } from "commander";
import * as engines from "../../load/engines.cjs";
import { visibleLines } from "../../model/display.js";
import { failure, OptifoldError } from "../../model/error.js";
import { quote } from "../../model/text.js";
import type { BaseProvider } from "../../provider/provider.js";
import type { PinnedSelection } from "../../provider/selection.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { blame } from "../../read/validate-on-start.js";
import { selectAlone } from "../../review/alone.js";
import { lookUp } from "../../select/names.js";
import type { RequestOptions } from "../../select/request-options.js";
import { load, loadForRequest } from "../load.js";
import { acting, type FormatOptions, formatOf, withFormats } from "../options.js";
import { deliver } from "../output.js";
import { requestOf, withRequestOptions } from "../request.js";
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

function read(selection: PinnedSelection, options: Options): unknown {
  return options.key === undefined ? selection.getAllOptions() : selection.getOptions(options.key);
}

function readTogether(provider: BaseProvider, names: readonly string[], options: Options): unknown {
  const value = read(provider.select(names, requestOf(options)), options);
  if (value !== undefined) return value;
  const message = `The key ${quote(options.key ?? "")} has no value with these features.`;
  throw failure("UNKNOWN_KEY", message, "Select a feature that sets it.");
}

function readEach(snapshot: Snapshot, names: readonly string[], options: Options): unknown {
  const { catalog } = snapshot;
  const features = names.length > 0 ? lookUp(catalog, names, false) : catalog.features;
  const request = requestOf(options);
  const entries = features.map((feature) => {
    try {
      return [feature.name, read(selectAlone(snapshot, feature, request), options)];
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
    .option("--each", "print each feature alone, whatever its rollout says: all of them, if none is given")
    .option("-o, --output <file>", "write to a file");
  withFormats(command, "json", "yaml");
  withRequestOptions(command).action(
    acting<Options>((options, names) => {
      const value = options.each
        ? readEach(load(options).snapshot, names, options)
        : readTogether(loadForRequest(options).provider, names, options);
      deliver(formatOf(options) === "yaml" ? yaml(value) : `${json(value, 2)}\n`, options);
    }),
  );
}
