import { printsShop } from "../support/project.js";

const PNPM = ["npx", "--yes", "--prefer-offline", "pnpm@10.34.10"];

export const installer = [...PNPM, "install"];

export const checks = {
  import: (project) => printsShop(project.run(process.execPath, "read.mjs")),
  require: (project) => printsShop(project.run(process.execPath, "read.cjs")),
  "the command line": (project) => project.run(...PNPM, "exec", "optifold", "check", "--strict"),
};
