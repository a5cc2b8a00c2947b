import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const FEATURES = join(ROOT, "features");

/** Writes files by relative path. Text and bytes are written as they are, and anything else as JSON. */
export function write(root, files) {
  for (const [path, content] of Object.entries(files)) {
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), isRaw ? content : JSON.stringify(content, null, 2));
  }
  return root;
}

/** A temporary directory with these files, which is removed when the test ends. */
export function directory(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "optifold-test-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  return write(root, files);
}
