// Writes data as people do: in any style that YAML and JSON allow, with a numbered comment here and there.

const isCollection = (value) => typeof value === "object" && value !== null;
const entriesOf = (value) =>
  Object.entries(value).map(([key, child]) => [Array.isArray(value) ? undefined : key, child]);

/** `comment(path)` gives the words of a new comment on a path, or nothing. */
export function yamlOf(data, { pick, chance }, comment) {
  const unit = pick(["  ", "  ", "    ", " "]);
  const anchors = new Map();
  let names = 0;
  const scalar = (value) => {
    if (typeof value !== "string") return String(value);
    if (/^[a-z/]+$/i.test(value) && chance(70)) return value;
    return /^[^'\n]*$/.test(value) && chance(50) ? `'${value}'` : JSON.stringify(value);
  };
  const flow = (value) => {
    if (!isCollection(value)) return scalar(value);
    const parts = entriesOf(value).map(([key, child]) => (key ? `${key}: ` : "") + flow(child));
    return Array.isArray(value) ? `[${parts.join(", ")}]` : `{ ${parts.join(", ")} }`;
  };
  const mark = (path, lead) => [comment(path)].flatMap((words) => (words ? `${lead}# ${words}` : []));
  const indent = (lines, by = unit) => lines.map((line) => line && by + line);

  const entry = (key, value, path) => {
    const id = JSON.stringify(value);
    const above = [...(chance(8) ? [""] : []), ...mark(path, "")];
    const beside = mark(path, pick([" ", "  "])).join("");
    let head = key ? `${key}:` : "-";
    if (anchors.has(id) && chance(70)) return [...above, `${head} *${anchors.get(id).name}${beside}`];
    const name = chance(25) ? `a${names++}` : undefined;
    if (name) head += ` &${name}`;
    const lines = valueLines(head, value, path, beside);
    if (name) anchors.set(id, { name, value });
    return [...above, ...lines];
  };
  const valueLines = (head, value, path, beside) => {
    if (typeof value === "string" && value.endsWith("\n") && chance(80))
      return [`${head} |${beside}`, ...indent(value.slice(0, -1).split("\n"), `${unit} `)];
    if (!isCollection(value) || Object.keys(value).length === 0 || chance(25))
      return [`${head} ${flow(value)}${beside}`];
    if (chance(12)) {
      const [open, close] = Array.isArray(value) ? "[]" : "{}";
      const last = Object.keys(value).length - (chance(50) ? 1 : 0);
      const inner = entriesOf(value).map(
        ([key, child], index) =>
          `${key ? `${key}: ` : ""}${flow(child)}${index === last ? "" : ","}${mark([...path, key], " ").join("")}`,
      );
      return [`${head} ${open}${beside}`, ...indent([...indent(inner), close])];
    }
    const inner = block(value, path);
    if (head === "-" && !beside && /^[\w$]/.test(inner[0]))
      return [`- ${inner[0]}`, ...indent(inner.slice(1), "  ")];
    return [
      head + beside,
      ...(Array.isArray(value) && head[0] !== "-" && chance(30) ? inner : indent(inner)),
    ];
  };
  const block = (value, path) => {
    const supplies = (base) =>
      isCollection(base) &&
      !Array.isArray(base) &&
      Object.keys(base).every((key) => Object.hasOwn(value, key));
    const base = Array.isArray(value)
      ? undefined
      : [...anchors.values()].find((each) => supplies(each.value));
    const own = entriesOf(value).filter(
      ([key, child]) => JSON.stringify(base?.value[key]) !== JSON.stringify(child),
    );
    return [
      ...(base ? [`<<: *${base.name}`] : []),
      ...own.flatMap(([key, child]) => entry(key, child, [...path, key])),
    ];
  };
  const start = [...mark([], ""), ...(chance(10) ? ["---"] : [])];
  return [...start, ...(chance(7) ? [flow(data)] : block(data, [])), ...mark([], "")].join("\n");
}

export function jsonOf(data, { pick, chance }, comment) {
  const unit = pick(["  ", "    ", "\t"]);
  const trails = chance(25);
  const mark = (path, lead) =>
    [comment(path)].flatMap((words) => (words ? lead + pick([`// ${words}`, `/* ${words} */`]) : []));
  const linesOf = (head, value, comma, path) => {
    const beside = mark(path, " ").join("");
    if (!isCollection(value) || Object.keys(value).length === 0 || chance(path.length > 0 ? 25 : 10)) {
      const text = chance(50) ? JSON.stringify(value) : JSON.stringify(value, null, 1).replace(/\n */g, " ");
      return [head + text + comma + beside];
    }
    const [open, close] = Array.isArray(value) ? "[]" : "{}";
    const inner = entriesOf(value).flatMap(([key, child], index, all) => [
      ...mark([...path, key], ""),
      ...linesOf(key ? `"${key}": ` : "", child, trails || index < all.length - 1 ? "," : "", [...path, key]),
    ]);
    return [head + open + beside, ...inner.map((line) => unit + line), close + comma];
  };
  return [...mark([], ""), ...linesOf("", data, "", [])].join("\n");
}
