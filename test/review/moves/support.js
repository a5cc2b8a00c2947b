import { rmSync } from "node:fs";
import { join } from "node:path";
import { project } from "../../support/project.js";

/** The files of content as `createProvider` takes it. */
export function filesOf({ features = {}, rollouts = {}, segments = {}, experiments = {}, constraints }) {
  const inFolder = (folder, files) =>
    Object.entries(files).flatMap(([name, file]) => (file ? [[`${folder}${name}.json`, file]] : []));
  return Object.fromEntries([
    ...inFolder("", { ...features, _constraints: constraints }),
    ...inFolder("_rollouts/", rollouts),
    ...inFolder("_segments/", segments),
    ...inFolder("_experiments/", experiments),
  ]);
}

const ENVIRONMENTS = { "_defaults.production.json": {}, "_defaults.staging.json": {} };
export const NOW = "2027-01-01";

/** A repository with one revision committed and another in its work tree. Both have the features a and b by default. */
export function changed(before, after, others = {}) {
  const [old, current] = [before, after].map((side) => filesOf({ features: { a: {}, b: {} }, ...side }));
  const subject = project({ ...ENVIRONMENTS, ...old }, others).commit();
  for (const path of Object.keys(old)) rmSync(join(subject.root, "features", path));
  subject.edit(current);
  const args = ["diff", "--ref", "HEAD", "--now", NOW];
  return {
    ...subject,
    diff: (...more) => subject.run(...args, ...more),
    diffJson: (...more) => subject.json(...args, ...more),
  };
}

export const jsonLines = (requests) => requests.map((each) => `${JSON.stringify(each)}\n`).join("");
