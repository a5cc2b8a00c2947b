import type { Feature } from "../catalog/feature.js";
import { PinnedSelection } from "../provider/selection.js";
import type { Snapshot } from "../provider/snapshot.js";
import { Choice } from "../select/choice.js";
import { requestFrom } from "../select/request.js";
import type { RequestOptions } from "../select/request-options.js";

/** No request option gets past a kill, and none should. Only a review needs to see what a killed feature does. */
class ChoiceWithoutKills extends Choice {
  override isKilled(): boolean {
    return false;
  }
}

/** Selects one feature as if the directory had no rollouts. */
export function selectAlone(snapshot: Snapshot, feature: Feature, options: RequestOptions): PinnedSelection {
  const { catalog } = snapshot;
  const request = requestFrom(catalog, [feature], { ...options, rollouts: false }, false);
  return new PinnedSelection(snapshot, new ChoiceWithoutKills(catalog, request));
}
