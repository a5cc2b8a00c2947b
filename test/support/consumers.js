import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { directory, ROOT } from "./files.js";
import { node } from "./processes.js";

const PACKAGES = [
  "@hono",
  "@openfeature",
  "@types",
  "express",
  "fastify",
  "hono",
  "ioredis",
  "koa",
  "redis",
  "valibot",
  "zod",
];

/** A temporary ES module project with these files, in which optifold and its peers are installed. */
export function consumer(files) {
  const root = directory({ "package.json": { type: "module" }, ...files });
  mkdirSync(join(root, "node_modules"));
  symlinkSync(ROOT, join(root, "node_modules/optifold"));
  for (const name of PACKAGES)
    symlinkSync(join(ROOT, "node_modules", name), join(root, "node_modules", name));
  return root;
}

/** Runs `tsc` on files of a project, under the strictest settings that a user may have. */
export function typeCheck(root, files, otherFlags = []) {
  const flags = [
    "--strict",
    "--noUncheckedIndexedAccess",
    "--exactOptionalPropertyTypes",
    "--noUnusedLocals",
  ];
  const target = ["--module", "nodenext", "--target", "es2023", "--types", "node", "--skipLibCheck"];
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  return node([tsc, "--noEmit", "--pretty", "false", ...flags, ...otherFlags, ...target, ...files], {
    cwd: root,
  });
}
