import { basename } from "node:path";
import { run } from "../support/commands.js";
import { printsShop } from "../support/project.js";

/** Runs a bundle where there is no node_modules to fall back on. */
function runAlone(project, folder, file) {
  const cwd = project.deploy(folder, "features");
  return printsShop(run(process.execPath, [`${basename(folder)}/${file}`], { cwd }));
}

async function esbuild(project, source, format, file) {
  await project.tool(
    "esbuild",
    source,
    "--bundle",
    "--platform=node",
    `--format=${format}`,
    `--outfile=out/${file}`,
  );
  await runAlone(project, "out", file);
}

export const checks = {
  "esbuild to ESM": (project) => esbuild(project, "src/server.mjs", "esm", "import.mjs"),
  "esbuild to CommonJS": (project) => esbuild(project, "src/server.mjs", "cjs", "import.cjs"),
  "esbuild to CommonJS, from require": (project) => esbuild(project, "read.cjs", "cjs", "require.cjs"),
  async webpack(project) {
    await project.tool(
      "webpack",
      "./src/server.mjs",
      "--mode=production",
      "--target=node",
      "--fail-on-warnings",
    );
    await runAlone(project, "dist", "main.js");
  },
  async "optifold/core on esbuild's neutral platform, in workerd"(project) {
    await project.tool("optifold", "bundle", "--output", "bundle.json");
    await project.tool(
      "esbuild",
      "src/worker.mjs",
      "--bundle",
      "--platform=neutral",
      "--outfile=out/worker.mjs",
    );
    await printsShop(project.run(process.execPath, "workerd.mjs", "out/worker.mjs"));
  },
  async "optifold/ofrep with a core provider, in workerd"(project) {
    await project.tool("optifold", "bundle", "--output", "bundle.json");
    await project.tool(
      "esbuild",
      "src/ofrep.mjs",
      "--bundle",
      "--platform=neutral",
      "--outfile=out/ofrep.mjs",
    );
    await printsShop(project.run(process.execPath, "workerd-ofrep.mjs", "out/ofrep.mjs"));
  },
};
