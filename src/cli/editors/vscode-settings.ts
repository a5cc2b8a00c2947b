import type { JSONPath, ParseError } from "jsonc-parser";
import { fileError } from "../../load/disk.js";
import { isList, isRecord, type Json, type JsonObject, sameJson } from "../../model/json.js";
import type { Associations } from "./associations.js";

/** The text of VS Code's settings with the associations in it. Comments and all other settings stay as they are. */
export async function withAssociations(
  file: string,
  original: string,
  { yaml, json }: Associations,
): Promise<string> {
  const { applyEdits, modify, parse } = await import("jsonc-parser");
  const mark = original.startsWith("\uFEFF") ? "\uFEFF" : "";
  let text = original.slice(mark.length);
  const refusal = (fault: string): Error =>
    fileError(
      file,
      `${fault}, so the file is left as it is.`,
      "Mend it, and run `optifold types --json-schema`.",
    );
  const read = (): JsonObject => {
    const errors: ParseError[] = [];
    const settings: Json | undefined = parse(text, errors, {
      allowTrailingComma: true,
      allowEmptyContent: true,
    });
    if (errors[0])
      throw refusal(`Line ${text.slice(0, errors[0].offset).split("\n").length} isn't valid JSON`);
    if (settings === undefined) text += `${/[^\n]$/.test(text) ? "\n" : ""}{}\n`;
    else if (!isRecord(settings)) throw refusal("The settings aren't an object");
    return settings ?? {};
  };
  const { "yaml.schemas": forYaml = {}, "json.schemas": forJson = [] } = read();
  if (!isRecord(forYaml)) throw refusal('"yaml.schemas" isn\'t an object');
  if (!isList(forJson)) throw refusal('"json.schemas" isn\'t a list');

  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = {
    insertSpaces: indent[0] === " ",
    tabSize: indent[0] === " " ? indent.length : 4,
  };
  const set = (path: JSONPath, value: Json): void => {
    const before = JSON.stringify(read());
    text = applyEdits(text, modify(text, path, value, { formattingOptions }));
    // An edit goes to the first of two equal keys, and editors read the last.
    if (JSON.stringify(read()) === before) throw refusal(`"${path[0]}", or a key in it, is there twice`);
  };
  const update = (path: JSONPath, present: Json | undefined, globs: readonly string[]): void => {
    const exclusions = isList(present) ? present.filter((glob) => String(glob).startsWith("!")) : [];
    const wanted = [...new Set([...globs, ...exclusions])];
    if (!sameJson(present, wanted)) set(path, wanted);
  };
  for (const [url, globs] of yaml) update(["yaml.schemas", url], forYaml[url], globs);
  for (const [url, fileMatch] of json) {
    const index = forJson.findIndex((entry) => isRecord(entry) && entry.url === url);
    if (index < 0) set(["json.schemas", -1], { url, fileMatch });
    else update(["json.schemas", index, "fileMatch"], (forJson[index] as JsonObject).fileMatch, fileMatch);
  }
  return mark + text;
}
