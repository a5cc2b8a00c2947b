import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { isSkipped } from "../../load/find.js";
import { visible } from "../../model/display.js";
import { featureSchema } from "../../model/validators.js";
import { packageFile } from "../../review/package-file.js";
import { acting, directoriesOf } from "../options.js";
import { print, unwritable } from "../output.js";
import { json } from "../text.js";

const HINT = "# yaml-language-server: $schema=";

const STARTER: Readonly<Record<string, string>> = Object.freeze({
  "_defaults.yaml": `${HINT}.optify/schema.json
# These options apply to every request. Features go on top.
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
  "checkout/fast.yaml": `${HINT}../.optify/schema.json
# What the feature changes. _rollouts/checkout/fast.yaml says who gets it.
options:
  checkout:
    steps: 2
`,
  "_rollouts/checkout/fast.yaml": `${HINT}../../.optify/rollout.json
# Who gets checkout/fast. The first rule that matches decides.
unit: /user/id
rules:
  - conditions: { segment: staff }
  # - percent: 10
# kill: true
`,
  "_segments/staff.yaml": `${HINT}../.optify/segment.json
# A group of users that any rollout can name.
members: { jsonPointer: /user/email, endsWith: "@example.com", ignoreCase: true }
`,
  "_constraints.yaml": `${HINT}.optify/constraints.json
# What your code says about each request. The other files may ask only about these.
/user/id: id
/user/email: text
`,
  "example.yaml": `${HINT}.optify/schema.json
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
  "welcome.yaml": `${HINT}.optify/schema.json
# Features merge in the order that you name them. Try it: optifold dump A B
metadata:
  aliases: [B]
options:
  myConfig:
    greeting:
      template: "Welcome to <<subject>>!"
`,
});

/** The package's schema for a kind of file. In `.optify/`, the feature schema that it refers to is schema.json. */
function schemaOf(kind: string): string {
  const text = packageFile(`schema/${kind}.json`);
  return text.replaceAll('"feature.json#', '"schema.json#');
}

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
  return [
    schema,
    ...["rollout", "segment", "constraints"].map((kind) =>
      create(join(directory, `.optify/${kind}.json`), schemaOf(kind)),
    ),
    ...Object.entries(STARTER).map(([name, text]) => create(join(directory, name), text)),
  ];
}

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a starter directory; it overwrites nothing")
    .argument("[directory]", "in place of --dir")
    .action(acting((options, args) => print(initialise(args[0] ?? (directoriesOf(options)[0] as string)))));
}
