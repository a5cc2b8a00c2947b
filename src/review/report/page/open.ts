import type { Directory } from "../../../model/content.js";
import { Findings } from "../../../model/error.js";
import { coreHost } from "../../../provider/core-snapshot.js";
import { configure } from "../../../provider/settings.js";
import { Snapshot } from "../../../provider/snapshot.js";
import { directoriesFrom } from "../../../sources/directories.js";
import type { ReportData } from "../data.js";

/** Serves the bundle as the command line served its directories, with outside values concealed. */
export function openSnapshot({ bundle, directories: names, environment }: ReportData): Snapshot {
  const configuration = { ...configure({ environment }, coreHost), conceals: "all" } as const;
  const findings = new Findings();
  const directories = directoriesFrom(bundle, findings).map(
    (directory, index): Directory => ({
      ...directory,
      // As on disk, each directory decides whether it has placeholders. The provider's setting would decide for all.
      onDisk: true,
      documents: directory.documents.map((each) =>
        names.length > 1 ? { ...each, file: `${names[index]}/${each.file}` } : each,
      ),
    }),
  );
  return new Snapshot({ directories, defaults: [] }, configuration, findings);
}
