import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { isSkipped } from "../../load/find.js";
import { visible } from "../../model/display.js";
import { Findings } from "../../model/error.js";
import { featureSchema } from "../../model/validators.js";
import { setUpEditors } from "../editors/set-up.js";
import { loadQuietly } from "../load.js";
import { acting, directoriesOf } from "../options.js";
import { print, printProblems, unwritable } from "../output.js";
import { json } from "../text.js";

const STARTER: Readonly<Record<string, string>> = Object.freeze({
  "_defaults.yaml": `# These options apply to every request. Features go on top.
options:
  checkout:
    steps: 4
  myConfig:
    timeoutMs: 1000
    greeting:
      template: "Hello <<subject>>!"
      values:
        subject: World
`,
  "checkout/fast.yaml": `# What the feature changes. _rollouts/checkout/fast.yaml says who gets it.
options:
  checkout:
    steps: 2
`,
  "_rollouts/checkout/fast.yaml": `# Who gets checkout/fast. The first rule that matches decides.
unit: /user/id
rules:
  - conditions: { segment: staff }
  # - percent: 10
# kill: true
`,
  "_segments/staff.yaml": `# A group of users that any rollout can name.
members: { jsonPointer: /user/email, endsWith: "@example.com", ignoreCase: true }
`,
  "_constraints.yaml": `# What your code says about each request. The other files may ask only about these.
/user/id: id
/user/email: text
`,
  "example.yaml": `# Try it: optifold dump example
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
  "welcome.yaml": `# Features merge in the order that you name them. Try it: optifold dump A B
metadata:
  aliases: [B]
options:
  myConfig:
    greeting:
      template: "Welcome to <<subject>>!"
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
    .description("write a starter directory and set up editors; it overwrites no file of yours")
    .argument("[directory]", "in place of --dir")
    .action(
      acting(async (options, args) => {
        const dir = args[0] === undefined ? directoriesOf(options) : [args[0]];
        print(initialise(dir[0] as string));
        const snapshot = new Findings().attempt(() => loadQuietly({ dir }));
        if (snapshot) return print(await setUpEditors(snapshot.catalog, dir));
        const message = "Editors aren't set up, because the directory doesn't load.";
        const hint = "Mend what `optifold check` finds, and then run `optifold types --json-schema`.";
        printProblems([{ file: dir[0], message, hint }], "warning");
      }),
    );
}
