import { OptifoldError, ordered } from "../../model/error.js";
import { backoff } from "../../sources/backoff.js";
import type { Fetched, SourceReader } from "../../sources/source-reader.js";
import { Patience } from "../patience.js";
import { runInSlices } from "../time-slices.js";

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 30_000;

/** A source's content, and when it gave that, in epoch milliseconds. */
export interface Given {
  readonly fetched: Fetched;
  readonly time: number;
}

export type Answer = Given | OptifoldError;

/** What a source gives now. It never rejects. */
export async function answerOf(reader: SourceReader): Promise<Answer> {
  try {
    const fetched = await reader.fetch(runInSlices);
    if (fetched.problems.length === 0) return { fetched, time: Date.now() };
    return new OptifoldError("INVALID_FEATURES", ordered(fetched.problems));
  } catch (error) {
    return error as OptifoldError;
  }
}

/** Keeps a source's latest answer. The source is asked outside the queue of reloads, so a slow one holds none up. */
export class FollowedSource {
  /** Set by the first `ask`. */
  answer!: Answer;
  readonly #reader: SourceReader;
  readonly #answered: () => void;
  readonly #background = new Patience({ keepsAlive: false });
  #lastAsked = 0;
  #lastHeard = 0;
  #refresh: "idle" | "running" | "wanted again" = "idle";
  #retry: NodeJS.Timeout | undefined;
  #retries = 0;
  #isClosed = false;

  /** `answered` is called for each answer that nobody awaits. */
  constructor(reader: SourceReader, answered: () => void) {
    this.#reader = reader;
    this.#answered = answered;
  }

  /** Without `patience` it waits for as long as it takes. */
  async ask(patience: Patience | undefined): Promise<void> {
    const number = ++this.#lastAsked;
    const hear = (answer: Answer): void => {
      if (number < this.#lastHeard) return;
      this.#lastHeard = number;
      this.answer = answer;
    };
    const late = (answer: Answer): void => {
      hear(answer);
      this.#answered();
    };
    const pending = answerOf(this.#reader);
    await (patience?.wait(pending, "A source's load()", late) ?? pending).then(hear, hear);
  }

  /** Asks in the background. However many calls come meanwhile, one more question covers them. */
  refresh(): void {
    if (this.#isClosed) return;
    const isIdle = this.#refresh === "idle";
    this.#refresh = isIdle ? "running" : "wanted again";
    if (!isIdle) return;
    void this.ask(this.#background).then(() => {
      const isWanted = this.#refresh === "wanted again";
      this.#refresh = "idle";
      this.#answered();
      if (isWanted) this.refresh();
    });
  }

  /** Asks again in a while, and waits longer each time until `stopRetrying`. */
  retry(): void {
    if (this.#retry || this.#isClosed || this.#refresh !== "idle") return;
    this.#retry = setTimeout(
      () => {
        this.#retry = undefined;
        this.refresh();
      },
      backoff(FIRST_RETRY_MS, this.#retries++, LONGEST_RETRY_MS),
    ).unref();
  }

  stopRetrying(): void {
    clearTimeout(this.#retry);
    this.#retry = undefined;
    this.#retries = 0;
  }

  close(): void {
    this.#isClosed = true;
    this.stopRetrying();
  }
}
