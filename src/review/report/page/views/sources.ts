import type { Explanation, Setter } from "../../../../provider/explain.js";
import { element } from "../dom.js";
import { code } from "../parts.js";

/** Who set a value, in a few words for the end of its line. */
export function sourceLabel({ setBy, mergedWith, value }: Explanation): HTMLElement {
  return element(
    "span",
    { class: setBy?.feature === undefined ? "source muted" : "source" },
    value === undefined && "removed by ",
    setBy?.feature ?? setBy?.file ?? "the selection",
    mergedWith.length > 0 && element("span", { class: "muted" }, ` +${mergedWith.length}`),
  );
}

function row(role: string, setter: Setter | undefined, withValue: boolean = true): HTMLElement {
  const via = setter && setter.importedBy.length > 0 && `via ${setter.importedBy.join(" → ")}`;
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, role),
    element("td", {}, setter?.file ?? "nothing fills it", via && element("span", { class: "note" }, via)),
    element("td", {}, withValue && setter && code(setter.value, 500)),
  );
}

/** Every layer's part in a value, as `optifold explain` lists them. */
export function sourceTable(explanation: Explanation): HTMLElement {
  const { value, setBy, mergedWith, overrode, template, slots } = explanation;
  // What the layers of a template hold would only repeat the rows of its slots.
  const withValues = template === undefined;
  const body = element(
    "tbody",
    {},
    setBy && row(value === undefined ? "removed by" : "set by", setBy, withValues),
    ...mergedWith.map((setter) => row("merged with", setter, withValues)),
    ...overrode.map((setter) => row("overrode", setter)),
    template && row("template", template),
    ...slots.map((slot) => row(`slot ${slot.name}`, slot.setBy)),
  );
  return element("table", { class: "sources" }, body);
}
