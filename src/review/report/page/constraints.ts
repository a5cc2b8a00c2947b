import { messageOf } from "../../../model/error.js";
import { isRecord, kindOf } from "../../../model/json.js";
import { element, fill } from "./dom.js";
import { checkbox } from "./parts.js";
import type { Session } from "./session.js";

function parse(text: string): { constraints: object | undefined } | { fault: string } {
  if (text.trim() === "") return { constraints: undefined };
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) ? { constraints: value } : { fault: `Give a JSON object, not ${kindOf(value)}.` };
  } catch (error) {
    return { fault: `This isn't JSON: ${messageOf(error)}.` };
  }
}

/** The fields for what is known about the request. */
export function constraintsForm(session: Session): HTMLElement {
  const note = element("p", { id: "constraints-note", class: "note", "aria-live": "polite" });
  const input = element("textarea", {
    id: "constraints",
    rows: 4,
    spellcheck: false,
    placeholder: '{"user": {"id": "u-42"}}',
    "aria-describedby": note.id,
  });
  const ofRollouts = session.catalog.rollouts.length > 0 ? " Rollouts see a request with no attributes." : "";
  const update = (): void => {
    const parsed = parse(input.value);
    // Leaving the last good constraints in force would show a result for a request that is no longer in sight.
    const constraints = "fault" in parsed ? undefined : parsed.constraints;
    if (constraints !== session.request.constraints) session.change({ constraints });
    input.setAttribute("aria-invalid", String("fault" in parsed));
    fill(
      note,
      "fault" in parsed && `${parsed.fault} `,
      constraints
        ? "Conditions are tested against these."
        : `Without constraints, conditions are ignored.${ofRollouts}`,
    );
  };
  input.addEventListener("input", update);
  update();

  const experiments = checkbox("Assign experiments", () =>
    session.change({ experiments: experiments.input.checked }),
  );
  return element(
    "div",
    { class: "constraints" },
    element("h3", {}, element("label", { for: input.id }, "Constraints")),
    input,
    note,
    session.catalog.experiments.length > 0 && experiments.label,
  );
}
