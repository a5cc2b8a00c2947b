import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build, transform } from "esbuild";
import { isInstalled } from "./manifest.js";

/**
 * Writes dist/engines, which both formats share: the two engines.cts files, and one CommonJS file for each
 * engine that users don't install. Those are published only as ES modules, which Jest can't require(), or they
 * require() Node's modules, which an app that is bundled as an ES module can't. Returns the files that went in.
 */
export async function writeEngines() {
  const entryPoints = {};
  const builtIn = (call, specifier) => {
    if (isInstalled(specifier)) return call;
    const name = basename(specifier, ".js");
    entryPoints[name] = specifier.startsWith(".") ? `src/model/${name}.ts` : specifier;
    return `require("./${name}.cjs")`;
  };
  const loaders = ["model", "load"].map((folder) => [
    folder,
    readFileSync(`src/${folder}/engines.cts`, "utf8").replace(/require\("(.+?)"\)/g, builtIn),
  ]);
  const { metafile } = await build({
    entryPoints,
    outdir: "dist/engines",
    outExtension: { ".js": ".cjs" },
    bundle: true,
    format: "cjs",
    platform: "browser",
    target: "es2023",
    metafile: true,
  });
  for (const [folder, source] of loaders) {
    // With this platform, esbuild lists the exports in a form that Node.js finds for an `import`.
    const { code } = await transform(source, { loader: "ts", format: "cjs", platform: "node" });
    writeFileSync(`dist/engines/${folder}.cjs`, code);
  }
  return Object.keys(metafile.inputs);
}
