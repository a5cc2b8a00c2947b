import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { locate } from "../../load/location.js";
import { visible } from "../../model/display.js";
import { firstSightings } from "../../model/error.js";
import { formatPath } from "../../model/path.js";
import { BaseProvider } from "../../provider/provider.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { type Outcome, type ProviderIn, runExpectations } from "../../review/expectations.js";
import { inEnvironment } from "../../review/in-environment.js";
import { load } from "../load.js";
import { acting, jsonOption, revealOption } from "../options.js";
import { print, printJson, printProblems, problemLines } from "../output.js";
import { brief, painterFor } from "../text.js";

function linesOf({ file, differences, problems }: Outcome): string[] {
  const details = [
    ...problems.flatMap((problem) => problemLines(problem)),
    ...differences.flatMap(({ path, before, after }) => [
      visible(formatPath(path)),
      `  expected ${brief(before, Infinity)}`,
      `  found    ${brief(after, Infinity)}`,
    ]),
  ];
  return [
    `${painterFor(process.stdout)("red", "FAIL")} ${visible(file)}`,
    ...details.map((line) => `  ${line}`),
  ];
}

/** Each environment is compiled when a file first needs it, so only a file without one is warned that it has none. */
function providersOf(loaded: Snapshot): ProviderIn {
  const providers = new Map<string | undefined, BaseProvider>();
  const isNew = firstSightings();
  for (const printed of loaded.warnings) isNew(printed);
  return (environment = loaded.catalog.environment) => {
    let provider = providers.get(environment);
    if (!provider) {
      const snapshot = inEnvironment(loaded, environment);
      printProblems(snapshot.warnings.filter(isNew), "warning");
      provider = new BaseProvider({ snapshot });
      providers.set(environment, provider);
    }
    return provider;
  };
}

export function addTest(program: Command): void {
  program
    .command("test")
    .description("run expectation files, and print the paths that differ")
    .argument("<directory>", "the expectation files, or a suite that has configs/ and expectations/")
    .addOption(revealOption())
    .addOption(jsonOption())
    .action(
      acting<{ json?: boolean }>((options, [directory = ""]) => {
        const [configs, expectations] = [join(directory, "configs"), join(directory, "expectations")];
        const isSuite = existsSync(configs) && existsSync(expectations);
        const { snapshot } = load(isSuite ? { dir: [configs], ...options } : options);
        const subject = {
          providerIn: providersOf(snapshot),
          pointers: [...snapshot.catalog.pointers.declared.keys()],
        };
        const outcomes = runExpectations(subject, locate(isSuite ? expectations : directory));
        const failures = outcomes.filter(({ passed }) => !passed);
        const [passed, failed] = [outcomes.length - failures.length, failures.length];
        if (failed > 0) process.exitCode = 1;
        if (!options.json) return print([...failures.flatMap(linesOf), `${passed} passed, ${failed} failed`]);
        const results = outcomes.map(({ differences, ...outcome }) => ({
          ...outcome,
          differences: differences.map(({ path, before, after }) => ({
            path,
            expected: before,
            found: after,
          })),
        }));
        printJson({ passed, failed, results });
      }),
    );
}
