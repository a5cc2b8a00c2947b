import type { Catalog } from "../catalog/catalog.js";
import { type Content, type Directory, type Document, kindOfFile } from "../model/content.js";
import { sameJson } from "../model/json.js";
import type { Attempt } from "./attempt.js";

/** The rollouts whose kill was added or edited. */
function newKills(now: readonly Document[], before: Directory): Document[] {
  const kills = new Map(before.documents.map(({ name, data }) => [name, data.kill]));
  return now.filter(
    (document) =>
      kindOfFile(document) === "rollout" &&
      document.data.kill &&
      !sameJson(kills.get(document.name), document.data.kill),
  );
}

/**
 * What is serving, with the changes that can't wait for a removal to settle: new kills, the segments that those may
 * name, and all that the sources say. It is `undefined` if there are none.
 */
export function withUrgentChanges(
  serving: Catalog,
  { content, problems = [] }: Attempt,
): Content | undefined {
  if (!content) return undefined;
  const served = serving.content.directories;
  const onDisk = served.filter((directory) => directory.onDisk);
  const faulty = new Set(problems.map(({ file }) => file));
  const hasFaults = ({ file }: Document): boolean => faulty.has(file);
  const fromSources = content.directories.filter((directory) => !directory.onDisk);
  if (fromSources.some(({ documents }) => documents.some(hasFaults)) || faulty.has(undefined))
    return undefined;

  let isChanged = fromSources.some((directory) => !served.includes(directory));
  const directories = content.directories.map((directory): Directory => {
    if (!directory.onDisk) return directory;
    const before = onDisk.shift() as Directory;
    const sound = directory.documents.filter((document) => !hasFaults(document));
    const kills = newKills(sound, before);
    const segments = kills.length > 0 ? sound.filter((document) => kindOfFile(document) === "segment") : [];
    isChanged ||= kills.length > 0;
    const byName = new Map([...before.documents, ...kills, ...segments].map((each) => [each.name, each]));
    const texts = serving.texts[served.indexOf(before)];
    return { ...before, documents: [...byName.values()], readText: (path) => texts?.get(path) };
  });
  return isChanged ? { directories, defaults: serving.content.defaults } : undefined;
}
