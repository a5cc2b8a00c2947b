import { parseIsoDate } from "../model/text.js";

const DAY_MS = 24 * 60 * 60 * 1000;

interface Dated {
  readonly bestBeforeDate?: string | null;
  readonly isPersistent?: boolean | null;
}

/** A date without a time lasts to the end of that day, in UTC. */
export function hasExpired({ bestBeforeDate, isPersistent }: Dated, now: number): boolean {
  const time = bestBeforeDate && !isPersistent ? parseIsoDate(bestBeforeDate) : undefined;
  return time !== undefined && now >= time + (bestBeforeDate?.includes(":") ? 0 : DAY_MS);
}
