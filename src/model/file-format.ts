/** What feature files may hold. Optify's files may hold less than ours. */
export interface FileFormat {
  /** Whose format it is, for messages. */
  readonly name: string;
  /** `$append`, `$replace` and `$delete`. */
  readonly markers: boolean;
  readonly slotStrings: boolean;
  readonly placeholders: boolean;
  /** Whether names such as `_defaults` and `_experiments/` mean something other than a feature. */
  readonly reservedNames: boolean;
  /** The only keys that a condition may have, if it may not have them all. */
  readonly conditionKeys?: readonly string[];
}

export const OWN_FORMAT: FileFormat = Object.freeze({
  name: "optifold",
  markers: true,
  slotStrings: true,
  placeholders: true,
  reservedNames: true,
});
