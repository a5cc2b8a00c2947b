import { posix, resolve } from "node:path";
import { build } from "rolldown";
import { ENTRIES, isInstalled } from "./manifest.js";

/** Leaves each engines.cts outside the chunks, and points to its one copy in dist/engines. */
function enginesPlugin(dir) {
  return {
    name: "engines",
    resolveId: {
      filter: { id: /\/engines\.cjs$/ },
      handler: (id, importer) => ({
        id: `engines:${resolve(importer, "..", id).split(/[\\/]/).at(-2)}`,
        external: true,
      }),
    },
    renderChunk(code, { fileName }) {
      const engines = posix.relative(posix.dirname(`${dir}/${fileName}`), "dist/engines");
      return code.replace(/"engines:(\w+)"/g, `"./${engines}/$1.cjs"`.replace("./../", "../"));
    },
  };
}

function validatorsPlugin(source) {
  return {
    name: "validators",
    resolveId: { filter: { id: /\/validators\.js$/ }, handler: () => resolve("src/model/validators.js") },
    load: { filter: { id: /src[\\/]model[\\/]validators\.js$/ }, handler: () => source },
  };
}

const onlyOneImportMeta = {
  name: "import.meta",
  transform: {
    filter: {
      id: { include: /\.ts$/, exclude: /package-file\.ts$/ },
      code: /^(?!\s*(\*|\/\/)).*import\.meta/m,
    },
    handler(_, id) {
      throw new Error(`${id} uses import.meta, but its code moves into a chunk. Use review/package-file.ts.`);
    },
  },
};

/** A start pays for each file that it opens, so all that `optifold/core` needs is one, and the rest of `optifold` another. */
function sharedChunks() {
  const chunks = new Map();
  const claim = (id, name, graph) => {
    if (chunks.has(id)) return;
    chunks.set(id, name);
    for (const each of graph.getModuleInfo(id)?.importedIds ?? []) claim(each, name, graph);
  };
  const name = (id, graph) => {
    claim(resolve("src/core.ts"), "core", graph);
    claim(resolve("src/index.ts"), "node", graph);
    return chunks.get(id);
  };
  return { groups: [{ name }] };
}

/** Bundles our code, unminified so that stack traces name its functions. Returns the files that went in. */
export async function writeModules(format, validators) {
  const [dir, entries] = format === "esm" ? ["dist", [...ENTRIES, "cli/main"]] : ["dist/cjs", ENTRIES];
  const { output } = await build({
    input: Object.fromEntries(entries.map((entry) => [entry, `src/${entry}.ts`])),
    external: isInstalled,
    platform: "neutral",
    resolve: {
      mainFields: ["module", "main"],
      // Its other builds import node:diagnostics_channel, which a worker's or a browser's tools refuse.
      alias: { "lru-cache": resolve("node_modules/lru-cache/dist/esm/browser/index.min.js") },
    },
    transform: { target: "es2023" },
    plugins: [enginesPlugin(dir), validatorsPlugin(validators), onlyOneImportMeta],
    onLog(level, log, report) {
      // An import that can't be resolved, for one, is only a warning.
      report(level === "warn" ? "error" : level, log);
    },
    checks: { pluginTimings: false },
    output: {
      dir,
      format,
      strict: format === "cjs",
      esModule: true,
      chunkFileNames: "chunks/[name].js",
      minifyInternalExports: false,
      comments: { jsdoc: false },
      codeSplitting: sharedChunks(),
    },
  });
  return output.flatMap((chunk) => chunk.moduleIds ?? []);
}
