import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { locate } from "../../load/location.js";
import type { Json } from "../../model/json.js";
import type { Snapshot } from "../../provider/snapshot.js";
import type { RequestOptions } from "../../provider/types.js";
import { compareRevisions } from "../../review/compare.js";
import { differences } from "../../review/differences.js";
import { copyAtRef } from "../../review/git.js";
import { formatSections, type Section, sectionsOf } from "../diff-view.js";
import { load, loadQuietly } from "../load.js";
import {
  acting,
  directoriesOf,
  type GlobalOptions,
  jsonOption,
  requestOf,
  withRequestOptions,
} from "../options.js";
import { print, printJson } from "../output.js";

interface Options extends RequestOptions {
  readonly from?: string[];
  readonly to?: string[];
  readonly ref?: string;
  readonly json?: boolean;
  readonly format: "text" | "json" | "markdown";
}

function commaSeparated(text: string): string[] {
  return text
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
}

function loadAtRef(options: GlobalOptions, ref: string): Snapshot | undefined {
  const folder = mkdtempSync(join(tmpdir(), "optifold-"));
  try {
    const copies = directoriesOf(options).flatMap(
      (directory, index) => copyAtRef(locate(directory), ref, join(folder, String(index))) ?? [],
    );
    return copies.length > 0 ? loadQuietly(options, { isPast: true }, copies) : undefined;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function compare(options: GlobalOptions & Options): { result: unknown; sections: Section[] } {
  const { snapshot, provider } = load(options);
  const { ref, from = [], to = [] } = options;
  if (ref !== undefined) {
    const changes = compareRevisions(loadAtRef(options, ref), snapshot);
    return { result: changes, sections: sectionsOf(changes) };
  }
  const [before, after] = [from, to].map(
    (names) => provider.getAllOptions(names, requestOf(options)) as Json,
  );
  const found = differences(before, after);
  const [start, end] = [from, to].map((names) => (names.length > 0 ? names : ["the defaults"]));
  const title = ["From", start ?? [], "to", end ?? []];
  return { result: found, sections: found.length > 0 ? [{ title, options: found, definition: [] }] : [] };
}

export function addDiff(program: Command): void {
  const command = program
    .command("diff")
    .description("show how the resolved options differ between two selections, or since a git ref")
    .option("--from <features>", "comma-separated; by default none", commaSeparated)
    .option("--to <features>", "comma-separated; by default none", commaSeparated)
    .addOption(
      new Option("--ref <ref>", "compare every feature with this git ref").conflicts([
        "from",
        "to",
        "constraints",
        "overrides",
        "experiments",
      ]),
    )
    .addOption(
      new Option("--format <format>", "the format").choices(["text", "json", "markdown"]).default("text"),
    )
    .addOption(jsonOption().conflicts("format"));
  withRequestOptions(command).action(
    acting<Options>((options) => {
      if ((options.ref ?? options.from ?? options.to) === undefined)
        command.error("error: give --from and --to, or --ref");
      const { result, sections } = compare(options);
      if (options.json || options.format === "json") printJson(result);
      else print(formatSections(sections, options.format));
    }),
  );
}
