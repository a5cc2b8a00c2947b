import { readdirSync, readFileSync } from "node:fs";

/** The folders of the packages that these files belong to. */
export function packagesOf(paths) {
  const folders = paths.flatMap((path) => path.match(/^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/) ?? []);
  return [...new Set(folders)].sort();
}

/** A package's name, version and licence, which must go wherever a copy of its code goes. */
export function licenceOf(folder) {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} has no licence file to ship with its code.`);
  // A browser drops carriage returns before it checks the report's script against its hash.
  return `${name} ${version}\n\n${readFileSync(`${folder}/${file}`, "utf8").replaceAll("\r\n", "\n").trim()}\n`;
}
