import type { FileFormat } from "../../model/file-format.js";

/** Optify's files have none of our additions, so what looks like one is plain data there. */
export const OPTIFY_FORMAT: FileFormat = Object.freeze({
  name: "Optify",
  markers: false,
  slotStrings: false,
  placeholders: false,
  reservedNames: false,
  conditionKeys: ["and", "or", "not", "jsonPointer", "equals", "matches"],
});
