import { figure } from "../../../model/display.js";
import { button, element } from "./dom.js";

const CONTROLS = "input, button, summary";

/** A list that is built a page at a time, so that its cost doesn't grow with the catalog. */
export function paged<T>(
  className: string,
  items: readonly T[],
  size: number,
  render: (item: T) => HTMLElement,
  onPage?: (rows: readonly HTMLElement[]) => void,
): HTMLElement {
  const list = element("ul", { class: className });
  const addPage = (): HTMLElement[] => {
    const shown = list.childElementCount;
    const rows = items.slice(shown, shown + size).map(render);
    list.append(...rows);
    onPage?.(rows);
    const left = items.length - list.childElementCount;
    more.textContent = left > size ? `Show ${size} more of ${figure(left)}` : `Show ${left} more`;
    if (left === 0) more.remove();
    return rows;
  };
  const more = button({ class: "more" }, () => focusFirst(addPage()));
  const whole = element("div", { class: "paged" }, list, more);
  addPage();
  return whole;
}

function focusFirst(rows: readonly HTMLElement[]): void {
  const control = rows.map((row) => row.querySelector<HTMLElement>(CONTROLS)).find(Boolean);
  if (!control) rows[0]?.setAttribute("tabindex", "-1");
  (control ?? rows[0])?.focus();
}

/** A paged list in which Tab stops at one row only, and the arrow keys, Home and End move between rows. */
export function navigable<T>(
  className: string,
  items: readonly T[],
  size: number,
  render: (item: T) => HTMLElement,
): HTMLElement {
  const rows: HTMLElement[][] = [];
  let current = 0;
  const setTabStop = (row: number, tabIndex: number): void => {
    for (const control of rows[row] ?? []) control.tabIndex = tabIndex;
  };
  const whole = paged(className, items, size, render, (added) => {
    for (const row of added) {
      const controls = [...row.querySelectorAll<HTMLElement>(CONTROLS)];
      if (controls.length > 0) setTabStop(rows.push(controls) - 1, -1);
    }
    setTabStop(current, 0);
  });
  whole.addEventListener("focusin", ({ target }) => {
    const row = rows.findIndex((controls) => controls.includes(target as HTMLElement));
    if (row < 0) return;
    setTabStop(current, -1);
    setTabStop(row, 0);
    current = row;
  });
  whole.addEventListener("keydown", (event) => {
    const column = rows[current]?.indexOf(event.target as HTMLElement) ?? -1;
    const row = { ArrowUp: current - 1, ArrowDown: current + 1, Home: 0, End: rows.length - 1 }[event.key];
    if (column < 0 || row === undefined) return;
    event.preventDefault();
    (row < rows.length ? rows[row]?.[column] : whole.querySelector<HTMLElement>(":scope > .more"))?.focus();
  });
  return whole;
}
