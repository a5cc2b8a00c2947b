import type { OnMissing } from "../model/content.js";
import type { FileFormat } from "../model/file-format.js";

/** The settings that decide what a catalog holds. */
export interface CatalogSettings {
  readonly environment?: string;
  readonly configurableValues?: boolean;
  readonly inferSlotStrings?: boolean;
  readonly placeholders?: boolean | { readonly onMissing?: OnMissing };
  readonly env?: { readonly prefix: string };
  readonly args?: readonly string[];
  readonly format?: FileFormat;
  /** An environment without a defaults file is no error, as a past revision may not have had the file yet. */
  readonly anyEnvironment?: boolean;
  /** The catalog is for a command that looks at every environment, so having none is no cause for a warning. */
  readonly everyEnvironment?: boolean;
  /** No outside value will be read, so a bundle's placeholders can do no harm. */
  readonly readsNothingOutside?: boolean;
}
