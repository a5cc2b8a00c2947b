import { renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadProvider } from "optifold";
import { onTestFinished, vi } from "vitest";
import { write } from "./files.js";

/** Waits until an assertion holds. The limit is for a loaded machine. */
export function eventually(assertion) {
  return vi.waitFor(assertion, { timeout: 30_000, interval: 10 });
}

/** A provider that is closed when the test ends, with the events that it has fired so far. */
export async function observed(from, settings) {
  const provider = await loadProvider(from, settings);
  onTestFinished(() => provider.close());
  const reloads = [];
  const errors = [];
  provider.on("reload", (event) => reloads.push(event));
  provider.on("reloadError", (error) => errors.push(error));
  return { provider, reloads, errors };
}

/** Saves a file as editors do: a draft is renamed over it. */
export function saveByRename(root, path, content) {
  write(root, { ".draft": content });
  renameSync(join(root, ".draft"), join(root, path));
}

/** Points a link at a target in one step, as Kubernetes and git-sync do. */
export function relink(link, target) {
  symlinkSync(target, `${link}_tmp`);
  renameSync(`${link}_tmp`, link);
}

/** A source whose content a test sets. An error as the content makes it fail. */
export function settableSource(content) {
  const listeners = new Set();
  const source = {
    loads: 0,
    listeners,
    async load() {
      source.loads++;
      if (content instanceof Error) throw content;
      return content;
    },
    watch(changed) {
      listeners.add(changed);
      return () => listeners.delete(changed);
    },
    set(next) {
      content = next;
      for (const changed of listeners) changed();
    },
  };
  return source;
}
