import { OptifoldError } from "../../model/error.js";
import { quote } from "../../model/text.js";
import type { Driver } from "./driver.js";
import { hintFor, reasonOf } from "./faults.js";

const PATIENCE_MS = 5000;

/** What the key holds, if it exists. */
export type Stored = string | undefined;

/** Rejects if `work` takes too long, since neither package gives up on a server that has stopped answering. */
export async function inTime<T>(work: (isLate: () => boolean) => Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  let isLate = false;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      isLate = true;
      reject(new Error(`no answer came in ${PATIENCE_MS / 1000} s`));
    }, PATIENCE_MS).unref();
  });
  try {
    return await Promise.race([work(() => isLate), timeout]);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Runs a command only if the client is connected. A client queues commands for as long as Redis is away, which
 * would hang a load, or write long after a failure.
 */
export async function ask<T>(
  driver: Driver,
  key: string,
  verb: string,
  command: () => Promise<T>,
): Promise<T> {
  try {
    return await inTime(async (isLate) => {
      // A listener for each waiting command would soon set off Node's warning of a leak.
      while (driver.state() === "starting" && !isLate()) await new Promise((wake) => setTimeout(wake, 10));
      if (driver.state() !== "ready" || isLate()) throw new Error("the client isn't connected");
      return command();
    });
  } catch (cause) {
    const message = `The Redis key ${quote(driver.prefix + key)} can't be ${verb}: ${reasonOf(cause)}.`;
    const otherwise =
      driver.state() === "closed"
        ? "Check that Redis is up, and await client.connect() first."
        : "Check that Redis is up, and the client's address and password.";
    throw new OptifoldError("INVALID_FEATURES", [{ message, hint: hintFor(cause) ?? otherwise }], { cause });
  }
}

export async function read(driver: Driver, key: string): Promise<Stored> {
  return (await ask(driver, key, "read", () => driver.get(key)))?.toString();
}
