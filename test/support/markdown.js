/**
 * The examples of a page, in order:
 * - a block whose first line is a comment with a path is a file;
 * - a `console` block is commands, each followed by its output;
 * - a `js` or `ts` block is a program if it starts with an import, and otherwise goes on from the one before.
 */
export function stepsOf(markdown) {
  const steps = [];
  for (const [, language, text] of markdown.matchAll(/^```(\w+)\n(.*?)^```$/gms)) {
    const path = /^(?:#|\/\/) ([\w./-]+\.\w+)\n/.exec(text)?.[1];
    const isCode = language === "js" || language === "ts";
    if (path) steps.push({ kind: "file", path, text: text.slice(text.indexOf("\n") + 1) });
    else if (isCode && text.startsWith("import ")) steps.push({ kind: "program", language, text });
    else if (isCode) steps.findLast(({ kind }) => kind === "program").text += text;
    else if (language === "console") {
      for (const part of text.split(/^\$ /m).slice(1)) {
        const [command, ...output] = part.split("\n");
        steps.push({ kind: "command", command, output: output.join("\n") });
      }
    }
  }
  return steps;
}

/** Turns each `expression; // => value` into an assertion. */
export function withAssertions(program) {
  const checked = program.replace(/^( *)(.+);\s+\/\/ => (.+)$/gm, "$1assert.deepEqual($2, $3);");
  return `import assert from "node:assert/strict";\n${checked}`;
}
