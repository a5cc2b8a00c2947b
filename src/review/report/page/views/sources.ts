import type { Explanation } from "../../../../read/explain.js";
import { type ExplanationRow, explanationRows } from "../../../explanation-rows.js";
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

function row({ role, setter, isSpeltOut }: ExplanationRow): HTMLElement {
  const via = setter && setter.importedBy.length > 0 && `via ${setter.importedBy.join(" → ")}`;
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, role),
    element("td", {}, setter?.file ?? "nothing fills it", via && element("span", { class: "note" }, via)),
    element("td", {}, !isSpeltOut && setter && code(setter.value, 500)),
  );
}

export function sourceTable(explanation: Explanation): HTMLElement {
  const body = element("tbody", {}, ...explanationRows(explanation).map(row));
  return element("table", { class: "sources" }, body);
}
