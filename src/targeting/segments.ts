import type { Document, Reject } from "../model/content.js";
import { nameInFolder, problemAt, rejectIn } from "../model/content.js";
import { clip } from "../model/display.js";
import type { Findings } from "../model/error.js";
import type { FileFormat } from "../model/file-format.js";
import { checkGraph } from "../model/graph.js";
import type { JsonObject } from "../model/json.js";
import { LIMITS, pastLimit } from "../model/limits.js";
import type { Path } from "../model/path.js";
import { didYouMean, foldName, quote } from "../model/text.js";
import { segment as validateSegment } from "../model/validators.js";
import { BUCKETS, Seed } from "./bucketing.js";
import type { Condition, ConditionScope } from "./conditions.js";
import { compileConditions, FAULTY, leavesOf } from "./conditions.js";
import type { Facts } from "./facts.js";
import { hasTargetingShape } from "./file-shape.js";
import type { Pointers } from "./pointers.js";
import type { Split } from "./shares.js";
import { explainShare, isInShare, isPartial, shareAt, UNIT_HINT } from "./shares.js";

/** A segment file that has passed its schema. */
interface SegmentFile {
  readonly members?: JsonObject;
  readonly percent?: number;
  readonly unit?: string;
  readonly seed?: string;
}

/** A named set of requests. */
export class Segment implements Condition {
  readonly name: string;
  /** The segments that `members` names. */
  readonly uses: Segment[] = [];
  members: Condition | undefined;
  share: number = BUCKETS;
  split: Split;
  readonly #reasons = new WeakMap<Facts, string>();

  constructor(readonly document: Document) {
    this.name = nameInFolder(document);
    this.split = { unit: undefined, seed: new Seed(`segment:${this.name}`) };
  }

  readonly holds = (facts: Facts): boolean => {
    if (this.uses.length === 0) return this.#decide(facts);
    // Segments that each name the one below twice would otherwise double the work at every level.
    facts.segments ??= new Map();
    if (!facts.segments.has(this)) facts.segments.set(this, this.#decide(facts));
    return facts.segments.get(this) === true;
  };

  readonly explain = (facts: Facts): string => {
    const verdict = `the request is ${this.holds(facts) ? "in" : "not in"} the segment ${quote(this.name)}`;
    const isMember = this.members?.holds(facts) !== false;
    const reason =
      isMember && this.share < BUCKETS
        ? explainShare(this.split, this.share, facts)
        : this.#explainMembers(facts);
    return reason ? `${verdict} (${reason})` : verdict;
  };

  /** Remembered and clipped, for the reason given in `holds`. */
  #explainMembers(facts: Facts): string | undefined {
    if (this.members && !this.#reasons.has(facts))
      this.#reasons.set(facts, clip(this.members.explain(facts), 1000));
    return this.#reasons.get(facts);
  }

  #decide(facts: Facts): boolean {
    return this.members?.holds(facts) !== false && isInShare(this.split, this.share, facts);
  }
}

/** Compiles the files under `_segments/`. It is then the scope of every other condition of the catalog. */
export class Segments implements ConditionScope {
  /** Sorted by name. */
  readonly all: readonly Segment[];
  readonly #byName = new Map<string, Segment>();

  constructor(
    documents: readonly Document[],
    readonly pointers: Pointers,
    readonly format: FileFormat,
    findings: Findings,
  ) {
    this.all = documents.map((document) => new Segment(document));
    for (const segment of this.all) this.#byName.set(foldName(segment.name), segment);
    for (const segment of this.all) {
      if (hasTargetingShape(validateSegment, segment.document, findings))
        this.#compile(segment, rejectIn(segment.document, findings));
    }
    checkGraph(this.all, {
      edgesOf: ({ uses }) => uses,
      mostDepth: LIMITS.segmentDepth,
      onCycle(cycle, { document }) {
        const message = `The segments form a cycle: ${cycle.map(({ name }) => name).join(" -> ")}.`;
        findings.errors.push(
          problemAt(document, ["members"], message, "Take one of them out of the other's members."),
        );
      },
      onTooDeep({ document, name }) {
        const message = pastLimit(`The segment ${quote(name)}`, "segmentDepth");
        findings.errors.push(
          problemAt(document, ["members"], message, "Name the innermost segments directly."),
        );
      },
    });
  }

  find(name: string): Segment | undefined {
    return this.#byName.get(foldName(name));
  }

  segment(name: string, path: Path, reject: Reject): Condition {
    const segment = this.find(name);
    if (segment) return segment;
    const hint =
      didYouMean(
        name,
        this.all.map((each) => each.name),
      ) ??
      `A segment is a file such as _segments/${clip(name)}.yaml that has "members" or "percent". Add it, or mend it.`;
    reject(path, `There is no segment named ${quote(name)}.`, hint);
    return FAULTY;
  }

  #compile(segment: Segment, reject: Reject): void {
    const { members, percent, unit, seed }: SegmentFile = segment.document.data;
    if (members) {
      segment.members = compileConditions(members, ["members"], this, reject);
      for (const { leaf } of leavesOf(members, [])) {
        const used = typeof leaf.segment === "string" && this.find(leaf.segment);
        if (used) segment.uses.push(used);
      }
    }
    segment.share = shareAt(percent ?? 100, ["percent"], reject);
    if (unit === undefined && isPartial(segment.share))
      reject(["percent"], `A share of ${percent}% needs a unit.`, UNIT_HINT);
    segment.split = {
      unit: unit === undefined ? undefined : this.pointers.unit(unit, reject),
      seed: seed === undefined ? segment.split.seed : new Seed(seed),
    };
  }
}
