import { mkdirSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { licenceOf, packagesOf } from "./licences.js";

/** The script and the style sheet that `optifold report` puts into each page. */
export async function writePage(validators) {
  const setup = ({ onResolve, onLoad }) => {
    onResolve({ filter: /\/validators\.js$/ }, () => ({ path: "validators", namespace: "generated" }));
    onLoad({ filter: /^/, namespace: "generated" }, () => ({ contents: validators }));
  };
  const { outputFiles, metafile } = await build({
    entryPoints: { page: "src/review/report/page/main.ts" },
    outdir: "dist/report",
    bundle: true,
    minify: true,
    target: "es2023",
    legalComments: "eof",
    metafile: true,
    write: false,
    plugins: [{ name: "validators", setup }],
  });
  // Every report holds a copy of these libraries, and most of them have no licence comment of their own.
  const licences = [...packagesOf(Object.keys(metafile.inputs)), "."].map(
    (each) => `/*! ${licenceOf(each)}*/\n`,
  );
  mkdirSync("dist/report", { recursive: true });
  for (const { path, text } of outputFiles) {
    // esbuild escapes a closing tag, but liquidjs also has "<!--" in a string, which changes how HTML ends a script.
    const code = text.replaceAll("<!--", "\\x3c!--");
    writeFileSync(path, path.endsWith(".js") ? code + licences.join("") : code);
  }
}
