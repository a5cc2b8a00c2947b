import type { Catalog } from "../../../../catalog/catalog.js";
import { writtenConditions } from "../../../../catalog/written-conditions.js";
import type { Document } from "../../../../model/content.js";
import { clip } from "../../../../model/display.js";
import type { JsonObject } from "../../../../model/json.js";
import { internalsOf } from "../../../../provider/internals.js";
import { BUCKETS } from "../../../../targeting/bucketing.js";
import type { Segment } from "../../../../targeting/segments.js";
import { formatShare } from "../../../../targeting/shares.js";
import { conditionWords } from "../../../life/condition-words.js";
import { type Child, element } from "../dom.js";
import { paged } from "../lists.js";
import { code, empty, facts, featureLink, searchBox } from "../parts.js";
import type { Session } from "../session.js";
import { LONGEST_VALUE, matcher } from "../text.js";
import type { View } from "./view.js";
import { stepRow } from "./why.js";

/** For each segment, the files whose conditions name it. */
function usersOf(catalog: Catalog): Map<Segment, Set<Document>> {
  const users = new Map(catalog.segments.all.map((segment) => [segment, new Set<Document>()]));
  for (const { leaf, document } of writtenConditions(catalog)) {
    const segment = typeof leaf.segment === "string" && catalog.segments.find(leaf.segment);
    if (segment) users.get(segment)?.add(document);
  }
  return users;
}

function userRow(session: Session, document: Document): HTMLElement {
  const { rollouts, features } = session.catalog;
  const isIn = (each: { readonly document: Document }): boolean => each.document === document;
  const feature = rollouts.find(isIn)?.feature ?? features.find(isIn);
  return element("li", {}, feature ? featureLink(session, feature) : document.file);
}

function card(session: Session, segment: Segment, users: readonly Document[]): HTMLElement {
  const { name, document, share, split } = segment;
  const { members, seed, metadata } = document.data;
  const request = internalsOf(session.outcome.selection).choice.request.facts;
  const holds = segment.holds(request);
  const detail = `${segment.explain(request).replace(/^t/, "T")}.`;
  return element(
    "li",
    { class: "segment" },
    element("h3", {}, name),
    facts({
      Members: members ? conditionWords(members as JsonObject) : undefined,
      Share: (share < BUCKETS || !members) && `${formatShare(share)} of ${members ? "those" : "all"} ids`,
      Unit: split.unit && element("code", {}, split.unit.pointer),
      Seed: typeof seed === "string" && clip(seed),
      "Named by": users.length > 0 ? paged("links", users, 12, (each) => userRow(session, each)) : "nothing",
      File: element("code", {}, document.file),
      Metadata: metadata ? code(metadata, LONGEST_VALUE) : undefined,
    }),
    element(
      "div",
      { class: holds ? "why enabled" : "why" },
      element("ul", { class: "steps" }, stepRow({ kind: "conditions", holds, detail })),
    ),
  );
}

/** Who is in each segment, what names it, and whether the reader's request is in it. */
export function segmentsView(session: Session, refresh: () => void): View {
  const { all } = session.catalog.segments;
  const users = usersOf(session.catalog);
  const query = searchBox("Filter by name", refresh);
  const render = (): Child[] => {
    const matches = matcher(query.value);
    const found = all.filter(({ name }) => matches(name));
    if (found.length === 0) return [empty("No segment matches.")];
    return [
      !session.request.constraints &&
        element(
          "p",
          { class: "lead" },
          "Type constraints to see which segments a request is in. These answers are for a request with no attributes.",
        ),
      paged("cards", found, 25, (segment) => card(session, segment, [...(users.get(segment) ?? [])])),
    ];
  };
  return { total: all.length, toolbar: element("div", { class: "toolbar" }, query), render };
}
