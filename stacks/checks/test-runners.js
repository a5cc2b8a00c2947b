// Each runner fails if it finds no test.
export const checks = {
  Jest: (project) => project.tool("jest", "--config", "jest/package.json"),
  "Jest with ts-jest": (project) => project.tool("jest", "--config", "ts-jest/package.json"),
  Vitest: (project) => project.tool("vitest", "run", "--dir", "vitest"),
};
