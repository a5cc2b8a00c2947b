import type { Reject } from "../model/content.js";
import type { Path } from "../model/path.js";
import { parseIsoDate, quote } from "../model/text.js";

/** Milliseconds since the epoch for an ISO 8601 date, also with an offset as databases write it: `+02`. */
export function parseInstant(text: string): number | undefined {
  const short = /^(.{10}[T ][\d:.]{5,}) ?(Z|[+-]\d\d)(?::?(\d\d))?$/i.exec(text);
  if (!short) return parseIsoDate(text);
  const [, time, zone = "", minutes = zone.length > 1 ? "00" : ""] = short;
  return parseIsoDate(`${time}${zone}${minutes && `:${minutes}`}`);
}

/** The instant of a `Date` of any realm. It is `NaN` for an invalid one, and `undefined` for anything else. */
export function timeOfDate(value: unknown): number | undefined {
  return Object.prototype.toString.call(value) === "[object Date]" ? Number(value) : undefined;
}

/** As short as it can be: a date alone means its midnight in UTC. */
export function formatInstant(time: number): string {
  return new Date(time)
    .toISOString()
    .replace(/T00:00:00\.000Z$/, "")
    .replace(/(:00)?\.000Z$/, "Z");
}

/** Reads an instant that a file gives at a path. */
export function instantAt(text: string, path: Path, reject: Reject): number {
  const time = parseInstant(text);
  const hint = "Write it as 2027-01-10, or as 2027-01-10T09:00-05:00. Without an offset it is in UTC.";
  if (time === undefined) reject(path, `${quote(text)} is not an ISO 8601 date.`, hint);
  return time ?? Number.NaN;
}
