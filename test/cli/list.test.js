import { join } from "node:path";
import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { lines, project } from "../support/project.js";

const FILES = {
  "_defaults.yaml": "",
  "bare.yaml": "",
  "kept.yaml": "metadata: { bestBeforeDate: 2001-01-01, isPersistent: true }",
  "old.yaml": "metadata: { owners: [ann, bo], bestBeforeDate: 2001-01-01 }",
  "team/new.yaml":
    "metadata: { aliases: [N, fresh], owners: cy, bestBeforeDate: 2999-01-01 }\nimports: [bare]",
};

test("lists the features with their aliases, owners and expiry", () => {
  expect(project(FILES).run("list")).toEqual({
    status: 0,
    stdout: lines(
      "FEATURE   ALIASES   OWNERS   BEST BEFORE",
      "bare",
      "kept                         persistent",
      "old                 ann, bo  2001-01-01 (expired)",
      "team/new  N, fresh  cy       2999-01-01",
    ),
    stderr: "",
  });
});

test("--json gives what provider.features() does, and each feature's state", () => {
  const { json, root } = project(FILES);
  const directory = join(root, "features");
  expect(json("list", "-d", directory)).toEqual(
    loadProviderSync(directory)
      .features()
      .map((info) => ({ ...info, rollout: "off" })),
  );
});
