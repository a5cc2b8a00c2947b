import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { ENTRIES, isForeignType } from "./manifest.js";

const EMITTED = "dist/declarations";

function write(file, text) {
  mkdirSync(posix.dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** Copies the declarations that the entries lead to, which every user's compiler may have to check. */
function copyReachable() {
  const files = new Set(ENTRIES.map((entry) => `${entry}.d.ts`));
  for (const file of files) {
    const text = readFileSync(`${EMITTED}/${file}`, "utf8");
    write(`dist/cjs/${file}`, text);
    for (const [, target] of text.replace(/\/\*\*.*?\*\//gs, "").matchAll(/(?:from |import[ (])"(.+?)"/g)) {
      if (target.startsWith(".")) files.add(posix.join(file, "..", target).replace(/\.(c?)js$/, ".d.$1ts"));
      else if (isForeignType(target))
        throw new Error(
          `The public types reach "${target}" through ${file}. Describe what is used of it there.`,
        );
    }
  }
}

/** The declarations are written once, as CommonJS, so that a type is the same through `import` and `require`. */
export async function writeDeclarations() {
  const args = ["node_modules/typescript/bin/tsc"];
  const [status] = await once(spawn(process.execPath, args, { stdio: "inherit" }), "exit");
  if (status !== 0) throw new Error("TypeScript found errors.");
  copyFileSync("src/model/validators.d.ts", `${EMITTED}/model/validators.d.ts`);
  copyReachable();
  rmSync(EMITTED, { recursive: true });
  for (const entry of ENTRIES) {
    const shared = posix.relative(posix.dirname(entry), `cjs/${entry}.js`);
    write(`dist/${entry}.d.ts`, `export * from "./${shared}";\n`.replace("./../", "../"));
  }
}
