import { isError, messageOf } from "../../model/error.js";
import { NO_CLUSTER } from "./clients.js";

/** By what the server says. */
const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^(MOVED|ASK|CLUSTERDOWN|CROSSSLOT|TRYAGAIN) |in cluster mode/, NO_CLUSTER],
  [/^READONLY /, "This server is a read-only replica. Publish to its primary."],
  [/^OOM /, "The server is full. Free some of its memory, or raise its maxmemory."],
  [/^MISCONF /, "The server takes no writes while it can't save to its disk. See its log."],
  [
    /^NOREPLICAS /,
    "The server takes no writes until enough replicas are connected: see min-replicas-to-write.",
  ],
  [/^MASTERDOWN /, "This replica has lost its primary. Use the primary, or wait until it is back."],
  [/^(LOADING|BUSY) /, "The server is busy. Try again shortly."],
  [/^(NOAUTH|WRONGPASS) /, "Check the user and the password, in the URL or the client's options."],
  [/^(NOPERM|WRONGTYPE) /, "Check the key's name, and what this user may do with it on this server."],
  // Version 4 of the "redis" package drops the reason.
  [
    /^EXECABORT /,
    "Check that this user may write, and that the server isn't full, a replica or in a cluster.",
  ],
  [/^ERR max number of clients/, "Close some of the server's connections, or raise its maxclients."],
  [/^ERR DB index/, "Check the number of the database, at the end of the URL."],
  [
    /^ERR unknown command/,
    "Check that this is a Redis server, not a sentinel, and that it has that command.",
  ],
];

/** A transaction, or a name with several addresses, fails with an error that only holds the real ones. */
function innermost(error: unknown): unknown {
  const { previousErrors, replies, errors } = Object(error) as Record<string, unknown>;
  return [previousErrors, replies, errors].flat().find(isError) ?? error;
}

export function reasonOf(error: unknown): string {
  return messageOf(innermost(error)).trim().replace(/\.$/, "");
}

/** The fix for an error that the server answered with. */
export function hintFor(error: unknown): string | undefined {
  const reason = reasonOf(error).replace(/^EXECABORT .*because of: /, "");
  return HINTS.find(([pattern]) => pattern.test(reason))?.[1];
}
