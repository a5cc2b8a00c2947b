#!/usr/bin/env node
import { run } from "./program.js";

// A reader such as `head` may leave early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  process.stderr.write(`The output can't be written (${error.code}).\n`);
  process.exitCode = 1;
});

// With stderr gone, there is nowhere left to say so.
process.stderr.on("error", () => {});

// Nothing calls process.exit(), as it would cut off output that a slow pipe hasn't taken yet.
await run(process.argv.slice(2));
