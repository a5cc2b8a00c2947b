import type { WhyReason } from "../select/why.js";

/** Each reason as the end of a sentence that starts "It is on" or "It is off". */
export const REASONS: Readonly<Record<WhyReason, string>> = Object.freeze({
  killed: "it is killed",
  conditions: "its own conditions fail",
  requested: "it was requested",
  experiment: "an experiment assigned it",
  rollout: "its rollout gives it to this request",
  imported: "it is imported by a feature that is on",
  "not-selected": "nothing turned it on",
});
