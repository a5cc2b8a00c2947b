import type { Catalog } from "../../../catalog/catalog.js";
import { clip } from "../../../model/display.js";
import { messageOf } from "../../../model/error.js";
import { isRecord, type Json, type JsonObject, kindOf } from "../../../model/json.js";
import { parseInstant } from "../../../targeting/instants.js";
import { checkConstraints } from "../../misspelt-constraints.js";
import { type Child, element, fill } from "./dom.js";
import { paged } from "./lists.js";
import { checkbox, withDates } from "./parts.js";
import type { Session } from "./session.js";

function parse(text: string): { constraints: JsonObject | undefined } | { fault: string } {
  if (text.trim() === "") return { constraints: undefined };
  let isRounded = false;
  try {
    const value: Json = JSON.parse(text, (_, each) => {
      isRounded ||= Number.isInteger(each) && !Number.isSafeInteger(each);
      return each;
    });
    // A rounded id would fall into another bucket than the real one.
    if (isRounded) return { fault: "A number is too large to be read exactly. Put it in quotes." };
    return isRecord(value) ? { constraints: value } : { fault: `Give a JSON object, not ${kindOf(value)}.` };
  } catch (error) {
    return { fault: `This isn't JSON: ${messageOf(error)}.` };
  }
}

function slipsIn(constraints: JsonObject, { pointers }: Catalog): HTMLElement[] {
  const slips: HTMLElement[] = [];
  checkConstraints(constraints, pointers.declared.keys(), (_, message, hint) =>
    slips.push(element("span", { class: "slip warning" }, `${message} ${hint}`)),
  );
  return slips;
}

/** What `_constraints` declares, so that a reader knows what to type. */
function declarations({ pointers }: Catalog): Child {
  if (pointers.declared.size === 0) return undefined;
  const list = paged("declared", [...pointers.declared], 8, ([pointer, declaration]) =>
    element(
      "li",
      {},
      element("code", {}, pointer),
      `: ${clip(declaration?.type.choices?.join(", ") ?? declaration?.type.name ?? "")}`,
    ),
  );
  return element("div", { class: "note" }, "Requests carry:", list);
}

function dateFields(session: Session): Child[] {
  const note = element("p", { id: "date-note", class: "note", "aria-live": "polite" });
  const input = element("input", {
    id: "date",
    type: "text",
    spellcheck: false,
    autocomplete: "off",
    placeholder: "now",
    "aria-describedby": note.id,
  });
  const update = (): void => {
    const text = input.value.trim();
    const now = parseInstant(text);
    const isFaulty = text !== "" && now === undefined;
    if (now !== session.request.now) session.change({ now });
    input.setAttribute("aria-invalid", String(isFaulty));
    fill(
      note,
      isFaulty && "This isn't a date, so the clock is used. ",
      ...withDates("Write 2027-01-10 or 2027-01-10T09:00. Without an offset, it is in UTC."),
    );
  };
  input.addEventListener("input", update);
  update();
  return [element("h3", {}, element("label", { for: input.id }, "Date")), input, note];
}

/** The fields for what is known about the request. */
export function constraintsForm(session: Session): HTMLElement {
  const { catalog } = session;
  const note = element("p", { id: "constraints-note", class: "note", "aria-live": "polite" });
  const input = element("textarea", {
    id: "constraints",
    rows: 4,
    spellcheck: false,
    placeholder: '{"user": {"id": "u-42"}}',
    "aria-describedby": note.id,
  });
  const ofRollouts = catalog.rollouts.length > 0 ? " Rollouts see a request with no attributes." : "";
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
      ...(constraints ? slipsIn(constraints, catalog) : []),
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
    declarations(catalog),
    catalog.experiments.length > 0 && experiments.label,
    ...(catalog.deciders.instants.length > 0 ? dateFields(session) : []),
  );
}
