import type { Feature } from "../../../../catalog/feature.js";
import type { WhyStep } from "../../../../select/why.js";
import { REASONS } from "../../../why-words.js";
import { element } from "../dom.js";
import { paged } from "../lists.js";
import { badge, withDates } from "../parts.js";
import type { Session } from "../session.js";

export function stepRow({ kind, holds, detail }: Pick<WhyStep, "kind" | "holds" | "detail">): HTMLElement {
  const tone = !holds ? "plain" : kind === "kill" ? "danger" : "success";
  return element("li", {}, badge(holds ? "yes" : "no", tone), element("span", {}, ...withDates(detail)));
}

/** What `why` answers for the reader's request. */
export function whyBox(session: Session, feature: Feature): HTMLElement {
  const { enabled, reason, steps } = session.outcome.selection.why(feature.name);
  const whom = session.request.constraints ? "this request" : "a request with no attributes";
  return element(
    "div",
    { class: enabled ? "why enabled" : "why" },
    element("p", {}, element("strong", {}, `${enabled ? "On" : "Off"} for ${whom}`), `: ${REASONS[reason]}.`),
    steps.length > 0 && paged("steps", steps, 12, stepRow),
  );
}
