import { cpSync, mkdirSync } from "node:fs";
import { printsShop } from "../support/project.js";

// The project has an older Hono, because the types of the latest need TypeScript 5.7.

// The compiler's options, and the "type" of the package that is compiled.
const MODES = {
  commonjs: [{ module: "commonjs" }, "commonjs"],
  node16: [{ module: "node16" }, "commonjs"],
  nodenext: [{ module: "nodenext" }, "module"],
  bundler: [{ module: "esnext", moduleResolution: "bundler" }, "module"],
};

async function compileAndRun(project, version, mode) {
  const [options, type] = MODES[mode];
  const folder = `${mode}-${version}`;
  const compilerOptions = {
    target: "es2022",
    lib: ["es2023", "dom"],
    strict: true,
    esModuleInterop: true,
    skipLibCheck: false,
    // Only the files that TypeScript itself ships are skipped, which saves much of the time.
    skipDefaultLibCheck: true,
    ...options,
  };
  const entries = project.entries().map((entry, index) => `export * as entry${index} from "${entry}";\n`);
  mkdirSync(project.path(folder));
  project.write(`${folder}/package.json`, JSON.stringify({ type }));
  project.write(`${folder}/tsconfig.json`, JSON.stringify({ compilerOptions }));
  project.write(`${folder}/entries.ts`, entries.join(""));
  cpSync(project.path("main.ts"), project.path(`${folder}/main.ts`));
  await project.tool("optifold", "types", "--output", `${folder}/features.d.ts`);
  await project.run(process.execPath, `node_modules/typescript-${version}/bin/tsc`, "--project", folder);
  await project.run(process.execPath, `${folder}/entries.js`);
  await printsShop(project.run(process.execPath, `${folder}/main.js`));
}

export const checks = {};
for (const version of ["5.4", "5.9"]) {
  for (const mode of Object.keys(MODES))
    checks[`${version}, ${mode}`] = (project) => compileAndRun(project, version, mode);
}
