import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    // Much of the time is spent waiting for child processes.
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Tests import the built package by name, and Node itself must load it, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
  },
});
