import type { Catalog } from "../../../../catalog/catalog.js";
import { type Kill, type Rollout, type RolloutRule, shareInForce } from "../../../../catalog/rollout.js";
import { figure } from "../../../../model/display.js";
import { BUCKETS } from "../../../../targeting/bucketing.js";
import { includesEnvironment } from "../../../../targeting/criteria.js";
import { formatInstant } from "../../../../targeting/instants.js";
import { formatShare } from "../../../../targeting/shares.js";
import { audienceWords } from "../../../life/audience-words.js";
import {
  environmentsOf,
  isKilledForAll,
  isOpen,
  killReaches,
  reachOf,
  turnsOf,
} from "../../../life/reach.js";
import { type Child, element } from "../dom.js";
import { badge, withDates } from "../parts.js";
import type { Session } from "../session.js";

// The chart is a table whose cells are filled to their percent, so it is its own text equivalent. Each period is one
// column however long it lasts, which keeps a ramp of hours readable beside a date that is a year away.

const MOST_PERIODS = 40;
const MOST_LANES = 50;

/** What a rule or a kill does during one period. Without a share, it decides no request. */
interface Cell {
  readonly text: string;
  readonly share?: number;
}

interface Lane {
  readonly kind: "Kill" | "Rule";
  readonly number: number | undefined;
  readonly part: Kill | RolloutRule;
}

function idleWords(part: Kill | RolloutRule, time: number): string | undefined {
  return isOpen(part, time) ? undefined : time < part.from ? "not yet" : "ended";
}

function killCells(catalog: Catalog, kill: Kill): (time: number) => Cell {
  const isHere = environmentsOf(catalog).some((each) => killReaches(kill, each));
  return (time) => {
    const idle = isHere ? idleWords(kill, time) : "not here";
    return idle ? { text: idle } : { text: "in force", share: BUCKETS };
  };
}

function ruleCells(catalog: Catalog, rollout: Rollout, rule: RolloutRule): (time: number) => Cell {
  const reaches = reachOf(catalog, rollout, rule);
  const here = environmentsOf(catalog).filter((each) => includesEnvironment(rule.environments, each));
  return (time) => {
    const idle = here.length > 0 ? idleWords(rule, time) : "not here";
    if (idle) return { text: idle };
    if (here.every((each) => isKilledForAll(catalog, rollout.feature, each, time))) return { text: "killed" };
    if (!here.some((each) => reaches(each, time))) return { text: "not reached" };
    const share = shareInForce(rule, time);
    return { text: formatShare(share), share };
  };
}

function cell({ text, share }: Cell, isNow: boolean): HTMLElement {
  const node = element("td", { class: isNow ? "now" : undefined });
  if (share === undefined) node.append(element("span", { class: "muted" }, text));
  else {
    // The text keeps clear of the line that marks the level.
    node.classList.add(share < BUCKETS / 2 ? "low" : "high");
    const level = element("span", { class: share > 0 ? "level" : "level zero" });
    level.style.height = `${(share / BUCKETS) * 100}%`;
    node.append(level, element("span", {}, text));
  }
  return node;
}

function heading(from: number, next: number | undefined, mark: Child): HTMLElement {
  const [word, time] = Number.isFinite(from) ? ["from", from] : ["before", next as number];
  return element(
    "th",
    { scope: "col", "aria-current": mark ? "date" : undefined },
    element("span", { class: "muted" }, `${word} `),
    element("time", {}, formatInstant(time)),
    mark && " ",
    mark,
  );
}

/** Each kill and rule of a rollout over time, in the order that they are tried. */
export function timeline({ catalog, outcome, request }: Session, rollout: Rollout): Child[] {
  const { feature, kills, rules } = rollout;
  const lanes = [
    ...kills.map((part, at): Lane => ({ kind: "Kill", number: kills.length > 1 ? at + 1 : undefined, part })),
    ...rules.map((part, at): Lane => ({ kind: "Rule", number: at + 1, part })),
  ];
  if (lanes.length === 0) return [];
  const starts = [-Infinity, ...turnsOf(catalog, rollout)];
  const current = starts.findLastIndex((time) => time <= outcome.now);
  const first = Math.max(0, Math.min(current - MOST_PERIODS / 4, starts.length - MOST_PERIODS));
  const periods = starts.slice(first, first + MOST_PERIODS);
  const isDated = starts.length > 1;
  const isNow = (time: number): boolean => isDated && time === starts[current];

  const body = ({ kind, number, part }: Lane): HTMLElement => {
    const at = "ramp" in part ? ruleCells(catalog, rollout, part) : killCells(catalog, part);
    const name = element("strong", {}, number ? `${kind} ${number}` : kind);
    const isFirst = kind === "Kill" || number === 1;
    const audience =
      audienceWords(rollout, part) || (isFirst ? "for every request" : "for every other request");
    const label = element("span", {}, name, " ", ...withDates(audience));
    return element(
      "tbody",
      { class: kind.toLowerCase() },
      element("tr", {}, element("th", { scope: "rowgroup", colspan: periods.length }, label)),
      element("tr", {}, ...periods.map((time) => cell(at(time), isNow(time)))),
    );
  };
  const mark = badge(request.now === undefined ? "now" : "chosen", "accent");
  const headings = isDated && periods.map((time) => heading(time, starts[1], isNow(time) && mark));
  const table = element(
    "table",
    {},
    headings && element("thead", {}, element("tr", {}, ...headings)),
    ...lanes.slice(0, MOST_LANES).map(body),
  );
  const longest = Math.max(10, ...periods.filter(Number.isFinite).map((time) => formatInstant(time).length));
  table.style.minWidth = `${periods.length * (longest + 3)}ch`;

  const label = `The rollout of ${feature.name} over time`;
  const chart = element(
    "div",
    { class: "timeline", role: "group", "aria-label": label, tabindex: isDated ? 0 : undefined },
    table,
  );
  // The chart has no width until it is on the page.
  requestAnimationFrame(() => {
    chart.scrollLeft = ((current - first + 0.5) / periods.length) * chart.scrollWidth - chart.clientWidth / 2;
  });
  const omissions = [
    periods.length < starts.length &&
      `Of ${figure(starts.length)} periods, ${MOST_PERIODS} are drawn. Change the date to see the others.`,
    lanes.length > MOST_LANES &&
      `Of ${figure(lanes.length)} kills and rules, the first ${MOST_LANES} are drawn.`,
  ];
  return [chart, ...omissions.map((text) => text && element("p", { class: "note" }, text))];
}
