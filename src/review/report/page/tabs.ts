import { figure } from "../../../model/display.js";
import { button, element, fill } from "./dom.js";
import { problemBox } from "./parts.js";
import type { Session, Tab } from "./session.js";
import { conflictsView } from "./views/conflicts.js";
import { experimentsView } from "./views/experiments.js";
import { featureView } from "./views/feature.js";
import { importsView } from "./views/imports.js";
import { optionsView } from "./views/options.js";
import { rolloutsView } from "./views/rollouts.js";
import { segmentsView } from "./views/segments.js";
import type { View } from "./views/view.js";

/** Only the view in sight is kept up to date. */
export function tabs(session: Session): HTMLElement {
  const { rollouts, segments } = session.catalog;
  const panel = element("div", { id: "view", class: "view", role: "tabpanel" });
  const content = element("div", { class: "scroll", tabindex: 0, role: "group" });
  const render = (): void => {
    try {
      fill(content, ...views[session.tab].render());
    } catch (error) {
      // Otherwise the last result would stay in sight, and pass for this one.
      fill(content, problemBox("This can't be shown.", error));
    }
  };
  const views: Readonly<Record<Tab, View>> = {
    Options: optionsView(session, render),
    Rollouts: rolloutsView(session, render),
    Segments: segmentsView(session, render),
    Imports: importsView(session),
    Conflicts: conflictsView(session, render),
    Experiments: experimentsView(session),
    Feature: featureView(session),
  };
  const unused = [rollouts.length === 0 && "Rollouts", segments.all.length === 0 && "Segments"];
  const names = (Object.keys(views) as Tab[]).filter((name) => !unused.includes(name));

  const buttons = names.map((name) => {
    const { total } = views[name];
    const attributes = { id: `tab-${name}`, role: "tab", "aria-controls": panel.id };
    const amount = total !== undefined && element("span", { class: "muted" }, ` ${figure(total)}`);
    return button(attributes, () => open(name), name, amount);
  });
  const open = (tab: Tab): void => {
    session.tab = tab;
    for (const [index, each] of buttons.entries()) {
      each.setAttribute("aria-selected", String(names[index] === tab));
      each.tabIndex = names[index] === tab ? 0 : -1;
    }
    for (const each of [panel, content]) each.setAttribute("aria-labelledby", `tab-${tab}`);
    render();
    fill(panel, views[tab].toolbar, content);
    content.scrollTop = 0;
  };

  const list = element("div", { class: "heading", role: "tablist", "aria-label": "Views" }, ...buttons);
  list.addEventListener("keydown", (event) => {
    const at = names.indexOf(session.tab);
    const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % names.length, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    open(names.at(next) as Tab);
    buttons.at(next)?.focus();
  });
  session.follow(render);
  session.onShow((tab) => {
    open(tab);
    content.focus();
  });
  open(session.tab);
  return element("section", { class: "views", "aria-label": "Views" }, list, panel);
}
