import { kindByName } from "../../model/content.js";

const NAMES: Readonly<Record<string, string>> = Object.freeze({
  "\u00A0": "no-break space",
  "\u202F": "narrow no-break space",
  "\u200B": "zero-width space",
  "\u3000": "ideographic space",
  "\uFEFF": "byte order mark",
});

/** Text that is pasted from a web page may hold characters that look like a space, or like nothing. */
export function invisibleHint(text: string): string | undefined {
  const [found] = /(?! )[\p{Z}\p{Cf}]/u.exec(text) ?? [];
  if (!found) return undefined;
  const code = (found.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, "0");
  const what = `the ${NAMES[found] ?? "invisible character"} (U+${code})`;
  return /\p{Z}/u.test(found)
    ? `Replace ${what} with a plain space, or put the text in quotes.`
    : `Remove ${what}, or put the text in quotes.`;
}

/** For YAML that starts like `kill:true` or `kill = true`, which is one piece of text. */
export function separatorHint(text: string): string | undefined {
  const [, key, separator] = /^[\s-]*([\w$/-]{1,80})(:(?=[^\s/])|:(?=\/\w)| *=)/.exec(text) ?? [];
  if (!key) return undefined;
  return separator === ":"
    ? `Put a space after the colon of "${key}:".`
    : `In YAML, write "${key}: " in place of "${key}${separator}".`;
}

const STARTS = Object.freeze({
  feature: 'Start with a key such as "options".',
  defaults: 'Start with a key such as "options".',
  rollout: 'Start with "rules" or "kill".',
  segment: 'Start with "members" or "percent".',
  experiment: 'Start with a key such as "variants".',
  constraints: "Give each pointer its type, as in /user/id: id.",
});

/** What to do about a file that holds something other than a mapping. */
export function topLevelHint(name: string, extension: string, value: unknown): string {
  const isYamlText = typeof value === "string" && /^\.y/i.test(extension);
  const slip = isYamlText && (separatorHint(value) ?? invisibleHint(value.slice(0, 80)));
  if (slip) return slip;
  // A file without a name is no part of a directory.
  if (name === "") return "Write keys with their values.";
  const kind = kindByName(name);
  if (Array.isArray(value) && kind === "rollout") return 'Put the list under "rules".';
  if (Array.isArray(value) && kind === "segment")
    return 'Put the list in a test under "members", as in members: { jsonPointer: /user/id, in: [a, b] }.';
  return STARTS[kind];
}
