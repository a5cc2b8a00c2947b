import { Findings, failure } from "../../model/error.js";
import { childOf } from "../../model/json.js";
import { quote } from "../../model/text.js";
import { type Bundle, claimsFormat, directoriesFromBundle } from "../bundle.js";
import { ask, inTime, read, type Stored } from "./ask.js";
import { type Driver, ignore } from "./driver.js";
import { driverFor, type RedisOptions } from "./options.js";

function formatOf(text: Stored): unknown {
  try {
    return childOf<unknown>(JSON.parse(text ?? "null"), "format");
  } catch {
    return undefined;
  }
}

/** A reader that is too old for a bundle goes on serving its last revision, so a kill would never reach it. */
async function refuseUpgrade(driver: Driver, key: string, { format }: Bundle): Promise<void> {
  const stored = formatOf(await read(driver, key));
  if (typeof stored !== "number" || stored >= format) return;
  throw failure(
    "INVALID_SETTINGS",
    `The Redis key ${quote(driver.prefix + key)} holds a bundle of format ${stored}, and its readers may not know format ${format}.`,
    "Upgrade optifold in every reader first. Then publish with --upgrade, or upgrade: true in code.",
  );
}

/**
 * Checks a bundle, then stores and announces it in one transaction. It replaces a bundle of an older format
 * only with `upgrade: true`.
 *
 * @example
 * await publish({ client, key: "features" }, JSON.parse(await readFile("bundle.json", "utf8")));
 */
export async function publish(
  options: RedisOptions & { readonly upgrade?: boolean | undefined },
  bundle: Bundle,
): Promise<void> {
  const driver = driverFor(options);
  if (!claimsFormat(bundle))
    throw failure(
      "INVALID_SETTINGS",
      "publish() takes a bundle.",
      "JSON.parse what `optifold bundle` writes.",
    );
  directoriesFromBundle({ ...bundle }, new Findings());
  const { key, upgrade } = options;
  if (bundle.format > 1 && !upgrade) await refuseUpgrade(driver, key, bundle);
  // The channel has the key's whole name, which is all that clients with different prefixes agree on.
  await ask(driver, key, "written", () =>
    driver.store(key, JSON.stringify(bundle), driver.prefix + key, bundle.revision),
  );
  // optifold 0.1 listened without the prefix. Its readers poll too, so a refusal here loses nothing.
  if (driver.prefix) await inTime(() => driver.announce(key, bundle.revision)).catch(ignore);
}
