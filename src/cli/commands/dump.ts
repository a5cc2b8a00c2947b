import { type Command, Option } from "commander";
import * as engines from "../../load/engines.cjs";
import { failure } from "../../model/error.js";
import { quote } from "../../model/text.js";
import type { RequestOptions } from "../../provider/types.js";
import { load } from "../load.js";
import { acting, jsonOption, requestOf, withRequestOptions } from "../options.js";
import { deliver } from "../output.js";
import { escapeOf, json } from "../text.js";

interface Options extends RequestOptions {
  readonly key?: string;
  readonly each?: boolean;
  readonly format: "json" | "yaml";
  readonly output?: string;
}

function yaml(value: unknown): string {
  // `compat` quotes the words that older parsers take for booleans. Control characters are always within quotes.
  const text = engines
    .yaml()
    .stringify(value, { aliasDuplicateObjects: false, compat: "yaml-1.1", lineWidth: 0 });
  return text.replace(/[\x7f-\x9f]/g, escapeOf);
}

export function addDump(program: Command): void {
  const command = program
    .command("dump")
    .description("print the options that these features resolve to")
    .argument("[features...]", "names or aliases, in the order that they apply")
    .option("-k, --key <key>", "print only this key")
    .option("--each", "print each feature alone, by name: all of them, if none is given")
    .addOption(new Option("--format <format>", "the format").choices(["json", "yaml"]).default("json"))
    .addOption(jsonOption().conflicts("format"))
    .option("-o, --output <file>", "write to a file");
  withRequestOptions(command).action(
    acting<Options>((options, names) => {
      const { provider } = load(options);
      const { key } = options;
      const read = (features: readonly string[]): unknown => {
        const selection = provider.select(features, requestOf(options));
        return key === undefined ? selection.getAllOptions() : selection.getOptions(key);
      };
      const each = (): readonly string[] =>
        names.length > 0 ? provider.select(names).features : provider.features().map(({ name }) => name);
      const value = options.each
        ? Object.fromEntries(each().map((name) => [name, read([name])]))
        : read(names);
      if (value === undefined) {
        throw failure(
          "UNKNOWN_KEY",
          `The key ${quote(key ?? "")} has no value with these features.`,
          "Select a feature that sets it.",
        );
      }
      deliver(options.format === "yaml" ? yaml(value) : `${json(value, 2)}\n`, options);
    }),
  );
}
