import { asOurs } from "../model/error.js";
import { BaseProvider } from "../provider/provider.js";
import type { Snapshot } from "../provider/snapshot.js";

/** Gives `onBeforeReload` its say, and rejects on a veto. */
export async function offer(next: Snapshot, previous: Snapshot): Promise<void> {
  const viewOf = (snapshot: Snapshot): never => new BaseProvider({ snapshot }) as never;
  const { onBeforeReload } = next.configuration;
  try {
    await onBeforeReload?.(viewOf(next), viewOf(previous));
  } catch (cause) {
    throw asOurs(cause, "onBeforeReload refused the reload");
  }
}
