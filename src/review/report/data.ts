import type { Bundle } from "../../sources/bundle.js";

/** All that the command gives the page, which works out the rest when it opens. */
export interface ReportData {
  readonly bundle: Bundle;
  /** A name for each of the bundle's directories. */
  readonly directories: readonly string[];
  readonly environment: string | undefined;
}

/** The element that holds the data, as JSON. */
export const DATA_ID = "report-data";
