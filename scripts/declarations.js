import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { ENTRIES } from "./manifest.js";

/** The declarations are written once, as CommonJS, so that a type is the same through `import` and `require`. */
export async function writeDeclarations() {
  const [status] = await once(
    spawn(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" }),
    "exit",
  );
  if (status !== 0) throw new Error("TypeScript found errors.");
  for (const entry of ENTRIES) {
    const folder = posix.dirname(`dist/${entry}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      `dist/${entry}.d.ts`,
      `export * from "./${posix.relative(folder, `dist/cjs/${entry}.js`)}";\n`,
    );
  }
}
