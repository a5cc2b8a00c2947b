import { printsShop } from "../support/project.js";

export const checks = {
  "beside redis 4 and fastify 4": (project) => printsShop(project.run(process.execPath, "read.mjs")),
  "npm finds no conflict": (project) => project.run("npm", "ls", "--all"),
};
