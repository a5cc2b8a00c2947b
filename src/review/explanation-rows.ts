import type { Explanation, Setter } from "../read/explain.js";

export interface ExplanationRow {
  readonly role: string;
  /** It is absent for a slot that nothing fills. */
  readonly setter: Setter | undefined;
  /** It is a layer of a template, whose parts have rows of their own. */
  readonly isSpeltOut?: boolean;
}

/** Every layer's part in a value, as the command and the report list them. */
export function explanationRows({
  value,
  setBy,
  mergedWith,
  overrode,
  template,
  slots,
}: Explanation): ExplanationRow[] {
  const isSpeltOut = template !== undefined;
  return [
    ...(setBy ? [{ role: value === undefined ? "removed by" : "set by", setter: setBy, isSpeltOut }] : []),
    ...mergedWith.map((setter) => ({ role: "merged with", setter, isSpeltOut })),
    ...overrode.map((setter) => ({ role: "overrode", setter })),
    ...(template ? [{ role: "template", setter: template }] : []),
    ...slots.map((slot) => ({ role: `slot ${slot.name}`, setter: slot.setBy })),
  ];
}
