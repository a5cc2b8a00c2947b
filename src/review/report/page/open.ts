import { directoriesOf } from "../../../catalog/source.js";
import type { Directory } from "../../../model/content.js";
import { Findings } from "../../../model/error.js";
import { coreSnapshot } from "../../../provider/core-snapshot.js";
import { Snapshot } from "../../../provider/snapshot.js";
import type { ReportData } from "../data.js";

/** Serves the bundle as the command line served its directories, with outside values concealed. */
export function openSnapshot({ bundle, directories: names, environment }: ReportData): Snapshot {
  const { configuration } = coreSnapshot({ defaults: {} }, { environment }, "all");
  const findings = new Findings();
  const directories = directoriesOf(bundle, findings).map(
    (directory, index): Directory => ({
      ...directory,
      // Each keeps its own say on placeholders. The setting would turn them on in all of the directories.
      onDisk: true,
      documents: directory.documents.map((each) =>
        names.length > 1 ? { ...each, file: `${names[index]}/${each.file}` } : each,
      ),
    }),
  );
  return new Snapshot({ directories, defaults: [] }, configuration, findings);
}
