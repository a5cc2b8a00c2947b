/** The keys and array indexes that lead to a value. */
export type Path = readonly (string | number)[];

/** `a.b[0]["c.d"]`: how messages show a path. */
export function formatPath(path: Path): string {
  let text = "";
  for (const key of path) {
    if (typeof key === "number") text += `[${key}]`;
    else if (/^[\p{L}\p{N}_$-]+$/u.test(key)) text += text ? `.${key}` : key;
    else text += `[${JSON.stringify(key)}]`;
  }
  return text;
}

/** A path as a key for a Map or Set. */
export function pathId(path: Path): string {
  return JSON.stringify(path.map(String));
}

/** The keys of an RFC 6901 JSON Pointer, or `undefined` if the text isn't one. */
export function parsePointer(pointer: string): string[] | undefined {
  if (pointer === "") return [];
  if (!pointer.startsWith("/") || /~(?![01])/.test(pointer)) return undefined;
  return pointer
    .slice(1)
    .split("/")
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.length <= path.length && prefix.every((key, index) => String(key) === String(path[index]));
}

/**
 * The keys of a JSON Pointer, or of a path as `formatPath` writes it; `undefined` if the text is neither.
 * An option key may hold dots, so `isKey` is asked whether the text starts with one.
 */
export function parsePath(text: string, isKey: (key: string) => boolean): Path | undefined {
  if (text.startsWith("/")) return parsePointer(text);
  const ends = [...Array.from(text.matchAll(/[.[]/g), ({ index }) => index).slice(0, 16), text.length];
  const end = ends.findLast((each) => isKey(text.slice(0, each)));
  const path: (string | number)[] = end === undefined ? [] : [text.slice(0, end)];
  const step = /(?:^|\.)([^.[]+)|\[(\d+)\]|\[("(?:[^"\\\p{Cc}]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*")\]/uy;
  for (step.lastIndex = end ?? 0; step.lastIndex < text.length; ) {
    const [, name, index, quoted] = step.exec(text) ?? [];
    if ((name ?? index ?? quoted) === undefined) return undefined;
    path.push(name ?? (quoted === undefined ? Number(index) : JSON.parse(quoted)));
  }
  return path;
}

export function formatPointer(path: Path): string {
  return path.map((key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}
