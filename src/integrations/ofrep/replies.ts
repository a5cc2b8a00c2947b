/** A response that the CORS headers have yet to be added to. */
export interface Reply {
  readonly status: number;
  readonly body: string | ReadableStream<Uint8Array> | null;
  readonly headers: Readonly<Record<string, string>>;
}

export const JSON_HEADERS: Reply["headers"] = Object.freeze({ "content-type": "application/json" });

export function json(status: number, body: object, headers?: Reply["headers"]): Reply {
  return { status, body: JSON.stringify(body), headers: { ...JSON_HEADERS, ...headers } };
}

/** Why a request isn't answered. Its words are fixed, so that they can quote nothing of the files. */
export class Refusal {
  constructor(
    readonly status: number,
    readonly errorCode: "PARSE_ERROR" | "INVALID_CONTEXT" | "FLAG_NOT_FOUND" | "GENERAL",
    readonly errorDetails: string,
    readonly headers?: Reply["headers"],
  ) {}

  /** Clients need the `key` of the flag that they asked for. */
  bodyFor(key: string | undefined): object {
    return { key, errorCode: this.errorCode, errorDetails: this.errorDetails };
  }

  reply(key?: string): Reply {
    return json(this.status, this.bodyFor(key), this.headers);
  }
}
