import type { Catalog } from "../../../catalog/catalog.js";
import { type Feature, namesOf } from "../../../catalog/feature.js";
import { internalsOf } from "../../../provider/internals.js";
import { BaseProvider } from "../../../provider/provider.js";
import type { PinnedSelection } from "../../../provider/selection.js";
import type { Snapshot } from "../../../provider/snapshot.js";
import { type Conflict, findConflicts } from "../../conflicts/conflicts.js";
import { type FeatureState, statesAt } from "../../life/state.js";

/** What the reader has asked for. */
export interface Request {
  readonly picked: readonly Feature[];
  readonly constraints: object | undefined;
  readonly experiments: boolean;
  /** `undefined` follows the clock. */
  readonly now: number | undefined;
}

/** What the core makes of a request. */
export interface Outcome {
  readonly selection: PinnedSelection;
  /** The instant of the selection and of the states. */
  readonly now: number;
  readonly stateOf: (feature: Feature) => FeatureState;
  /** After conditions, rollouts and experiments. */
  readonly features: readonly Feature[];
  /** Those features, and their imports. */
  readonly enabled: ReadonlySet<Feature>;
  /** Among those features. */
  readonly conflicts: readonly Conflict[];
}

export type Tab = "Options" | "Rollouts" | "Segments" | "Imports" | "Conflicts" | "Experiments" | "Feature";

/** The state that the parts of the page share. */
export class Session {
  readonly catalog: Catalog;
  readonly provider: BaseProvider;
  /** Among all of the features. */
  readonly conflicts: readonly Conflict[];
  request: Request = { picked: [], constraints: undefined, experiments: false, now: undefined };
  outcome: Outcome;
  tab: Tab = "Options";
  /** The feature that the Feature tab describes. */
  subject: Feature | undefined;
  readonly #changeListeners: (() => void)[] = [];
  readonly #showListeners: ((tab: Tab) => void)[] = [];

  constructor(readonly snapshot: Snapshot) {
    this.catalog = snapshot.catalog;
    this.provider = new BaseProvider({ snapshot });
    this.conflicts = findConflicts(this.catalog);
    this.outcome = this.#settle(this.request);
  }

  /** Calls the listener now, and after each change of the request. */
  follow(listener: () => void): void {
    this.#changeListeners.push(listener);
    listener();
  }

  change(changes: Partial<Request>): void {
    const request = { ...this.request, ...changes };
    this.outcome = this.#settle(request);
    this.request = request;
    for (const listener of this.#changeListeners) listener();
  }

  isPicked(feature: Feature): boolean {
    return this.request.picked.includes(feature);
  }

  toggle(feature: Feature): void {
    const others = this.request.picked.filter((each) => each !== feature);
    this.change({ picked: this.isPicked(feature) ? others : [...others, feature] });
  }

  onShow(listener: (tab: Tab) => void): void {
    this.#showListeners.push(listener);
  }

  show(tab: Tab, subject: Feature | undefined = this.subject): void {
    this.tab = tab;
    this.subject = subject;
    for (const listener of this.#showListeners) listener(tab);
  }

  #settle({ picked, constraints, experiments, now = Date.now() }: Request): Outcome {
    const selection = this.provider.select(namesOf(picked), { constraints, experiments, now });
    const { choice } = internalsOf(selection);
    const features = [...new Set(choice.selected())];
    const conflicts = features.length > 1 ? findConflicts(this.catalog, features) : [];
    const stateOf = statesAt(this.catalog, now);
    return { selection, now, stateOf, features, enabled: new Set(choice.applied()), conflicts };
  }
}
