import type { Feature } from "../../catalog/feature.js";
import { foldCase } from "../../model/text.js";

const WILDCARDS: Readonly<Record<string, string>> = Object.freeze({
  "**/": "(?:.*/)?",
  "**": ".*",
  "*": "[^/]*",
  "?": "[^/]",
});

function sourceOf(glob: string): string {
  return glob.replace(/\*\*\/?|[*?]|\{([^{}]*,[^{}]*)\}|[$()+.[\\\]^{|}]/g, (token, choices?: string) =>
    choices ? `(?:${choices.split(",").map(sourceOf).join("|")})` : (WILDCARDS[token] ?? `\\${token}`),
  );
}

/** The features that have a name or an alias which a glob matches, in any letter case. */
export function matching(glob: string, features: readonly Feature[]): Feature[] {
  const pattern = new RegExp(`^${sourceOf(foldCase(glob))}$`, "su");
  return features.filter(({ name, parts }) =>
    [name, ...(parts.metadata.aliases ?? [])].some((each) => pattern.test(foldCase(each))),
  );
}
