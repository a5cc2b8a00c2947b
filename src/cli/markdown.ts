import { visible } from "../model/display.js";

// In Markdown, users' text is only ever inside code, behind more backticks than it holds.

function fenceFor(text: string, least: number): string {
  const runs = text.match(/`+/g) ?? [];
  return "`".repeat(runs.reduce((most, run) => Math.max(most, run.length + 1), least));
}

export function codeSpan(text: string): string {
  const fence = fenceFor(text, 1);
  // A reader strips one space from each end, and would take a backtick there for part of the fence.
  const padding = /^[` ]|[` ]$/.test(text) ? " " : "";
  return fence + padding + visible(text) + padding + fence;
}

export function codeBlock(language: string, lines: readonly string[]): string[] {
  const fence = fenceFor(lines.join("\n"), 3);
  return [fence + language, ...lines, fence];
}
