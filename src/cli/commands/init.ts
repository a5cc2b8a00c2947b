import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { isSkipped } from "../../load/find.js";
import { visible } from "../../model/display.js";
import { featureSchema } from "../../model/validators.js";
import { acting, directoriesOf } from "../options.js";
import { print, unwritable } from "../output.js";
import { json } from "../text.js";

const HINT = "# yaml-language-server: $schema=.optify/schema.json";

const STARTER: Readonly<Record<string, string>> = Object.freeze({
  "_defaults.yaml": `${HINT}
# These options apply to every request. Features go on top.
options:
  myConfig:
    timeoutMs: 1000
    greeting:
      template: "Hello <<subject>>!"
      values:
        subject: World
`,
  "example.yaml": `${HINT}
# Try it: optifold dump example
metadata:
  aliases: [A]
  owners: team@example.com
options:
  myConfig:
    timeoutMs: 250
    greeting:
      values:
        subject: optifold
`,
});

function create(file: string, text: string): string {
  try {
    mkdirSync(dirname(file), { recursive: true });
    if (existsSync(file)) return `Kept ${visible(file)}`;
    writeFileSync(file, text, { flag: "wx" });
    return `Wrote ${visible(file)}`;
  } catch (error) {
    throw unwritable(file, error);
  }
}

function initialise(directory: string): string[] {
  const schema = create(join(directory, ".optify/schema.json"), `${json(featureSchema, 2)}\n`);
  // Beside features that exist, the starter's defaults would change what they resolve to.
  const isInUse = readdirSync(directory).some((name) => !isSkipped(name) && !/^readme/i.test(name));
  if (isInUse) return [schema, `${visible(directory)} already has files, so it gets no starter features.`];
  return [schema, ...Object.entries(STARTER).map(([name, text]) => create(join(directory, name), text))];
}

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a starter directory; it overwrites nothing")
    .argument("[directory]", "in place of --dir")
    .action(acting((options, args) => print(initialise(args[0] ?? (directoriesOf(options)[0] as string)))));
}
