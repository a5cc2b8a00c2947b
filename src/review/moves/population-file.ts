import { createReadStream, statSync } from "node:fs";
import { decode } from "../../load/decode.js";
import { unreadable } from "../../load/disk.js";
import { locate } from "../../load/location.js";
import { ParsedFile } from "../../load/parse.js";
import { parseCleanJson } from "../../load/syntax/json.js";
import { OptifoldError, type Problem } from "../../model/error.js";
import { LIMITS } from "../../model/limits.js";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const GZIP_MARK = Buffer.from([0x1f, 0x8b]);
const ONE_A_LINE = `Write one JSON object on each line, such as {"user":{"id":"u1"}}.`;
const FROM_A_LIST = `To turn a JSON list into lines, use: jq -c '.[]'`;
const FROM_INDENTED = "To turn indented JSON into lines, use: jq -c .";

/** Cuts bytes into lines before they are decoded, so that a fault in the encoding has a line too. */
class LineCutter {
  /** The bytes of the line that hasn't ended yet. */
  rest: Buffer = Buffer.alloc(0);
  /** The byte order mark, if it says UTF-16. */
  #mark: Buffer | undefined;
  #hasStarted = false;
  #searched = 0;
  #isAfterReturn = false;

  *linesEndedBy(chunk: Buffer): Generator<Buffer> {
    let bytes = Buffer.concat([this.rest, chunk]);
    this.rest = bytes;
    if (!this.#hasStarted && bytes.length < 2) return;
    if (!this.#hasStarted && [0xfffe, 0xfeff].includes(bytes.readUInt16BE(0))) {
      this.#mark = Buffer.from(bytes.subarray(0, 2));
      bytes = bytes.subarray(2);
    }
    this.#hasStarted = true;
    const width = this.#mark ? 2 : 1;
    const low = this.#mark?.[0] === 0xfe ? 1 : 0;
    let start = 0;
    let at = this.#searched;
    for (; at + width <= bytes.length; at += width) {
      const unit = bytes[at + low];
      if (unit !== LINE_FEED && unit !== CARRIAGE_RETURN) continue;
      if (width === 2 && bytes[at + 1 - low] !== 0) continue;
      const endsCrLf = unit === LINE_FEED && this.#isAfterReturn && at === start;
      if (!endsCrLf) yield this.marked(bytes.subarray(start, at));
      this.#isAfterReturn = unit === CARRIAGE_RETURN;
      start = at + width;
    }
    this.rest = bytes.subarray(start);
    this.#searched = at - start;
  }

  /** A line's bytes as a file of their own. */
  marked(line: Buffer): Buffer {
    return this.#mark ? Buffer.concat([this.#mark, line]) : line;
  }
}

/** A file of JSON Lines, or standard input for `-`. Each line is held to the rules of a feature file. */
export class PopulationFile {
  readonly shown: string;
  /** The number of the line that was read last. */
  line = 0;
  readonly #path: string | undefined;
  #bytesRead = 0;
  #size = 0;

  constructor(path: string) {
    const location = path === "-" ? undefined : locate(path);
    this.#path = location?.absolute;
    this.shown = location?.shown ?? "stdin";
  }

  /** How much has been read, from 0 to 1. A pipe doesn't say. */
  get fractionRead(): number | undefined {
    return this.#size > 0 ? Math.min(1, this.#bytesRead / this.#size) : undefined;
  }

  /** Hands over the constraints of each line, keeping none. `onChunk` is called between the parts that it reads. */
  async read(visit: (constraints: object) => void, onChunk: () => void): Promise<void> {
    const cutter = new LineCutter();
    const take = (bytes: Buffer): void => {
      this.line++;
      try {
        if (this.line === 1 && GZIP_MARK.equals(bytes.subarray(0, 2))) throw this.#compressed();
        const constraints = this.#parse(decode(bytes, this.shown));
        if (constraints) visit(constraints);
      } catch (error) {
        throw error instanceof OptifoldError ? this.#refusal(error.problems) : error;
      }
    };
    for await (const chunk of this.#chunks()) {
      for (const bytes of cutter.linesEndedBy(chunk)) take(bytes);
      if (cutter.rest.length > LIMITS.fileBytes) {
        this.line++;
        throw this.#refusal([
          { message: "This line is longer than 16 MiB.", hint: `${ONE_A_LINE} ${FROM_A_LIST}` },
        ]);
      }
      this.#bytesRead += chunk.length;
      onChunk();
    }
    if (cutter.rest.length > 0) take(cutter.marked(cutter.rest));
  }

  async *#chunks(): AsyncGenerator<Buffer> {
    try {
      if (this.#path !== undefined) this.#size = statSync(this.#path).size;
      yield* this.#path === undefined ? process.stdin : createReadStream(this.#path);
    } catch (error) {
      throw unreadable(this.shown, error);
    }
  }

  /** `undefined` for a blank line. */
  #parse(text: string): object | undefined {
    const first = text.trimStart()[0];
    if (first === undefined) return undefined;
    if (first !== "{") {
      const hint = first === "[" ? `${ONE_A_LINE} ${FROM_A_LIST}` : ONE_A_LINE;
      throw this.#refusal([{ message: "This line is not a JSON object.", hint }]);
    }
    const clean = parseCleanJson(text);
    if (clean) return clean.value as object;
    const { data, findings } = new ParsedFile({ file: this.shown, name: "", extension: ".json" }, text);
    if (findings.errors.length === 0) return data;
    // Pretty-printed JSON, where the parser would only complain of the brace.
    if (/[{[,]$/.test(text.trimEnd()) && !/\}\s*,$/.test(text.trimEnd())) {
      const message = "The object doesn't end on this line. Each request must be on one line.";
      throw this.#refusal([{ message, hint: `${ONE_A_LINE} ${FROM_INDENTED}` }]);
    }
    const isWhole = /^\s*\{.*\}\s*$/s.test(text) && !/\}\s*,?\s*\{/.test(text);
    throw this.#refusal(
      findings.errors.map((problem) =>
        isWhole || !problem.message.includes("valid JSON") ? problem : { ...problem, hint: ONE_A_LINE },
      ),
    );
  }

  #compressed(): OptifoldError {
    const hint =
      "Unpack it on the way in, as in: zcat requests.jsonl.gz | optifold diff --ref HEAD --population -";
    return this.#refusal([{ message: "The population is compressed with gzip.", hint }]);
  }

  #refusal(problems: readonly Problem[]): OptifoldError {
    const placed = problems.map((problem) => ({ ...problem, file: this.shown, line: this.line }));
    return new OptifoldError("INVALID_SETTINGS", placed);
  }
}
