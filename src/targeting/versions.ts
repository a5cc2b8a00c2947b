import { compareText, quote } from "../model/text.js";

// Versions as apps write them, which semver would refuse: 5, v5.1, 5.1.0.77, 2026.01.15.

interface Version {
  readonly numbers: readonly string[];
  readonly prerelease: readonly string[] | undefined;
}

const VERSION = /^v?(\d+(?:\.\d+){0,3})(?:-([\w.-]+))?(?:\+[\w.-]+)?$/i;

function parseVersion(text: string): Version | undefined {
  const [, numbers, prerelease] = VERSION.exec(text.trim()) ?? [];
  return numbers === undefined
    ? undefined
    : { numbers: numbers.split("."), prerelease: prerelease?.split(".") };
}

export function isVersion(text: string): boolean {
  return VERSION.test(text.trim());
}

/** As in semver, numbers compare as numbers and come before words. */
function comparePart(a: string, b: string): number {
  const difference = Number(/^\d+$/.test(a) ? a : Infinity) - Number(/^\d+$/.test(b) ? b : Infinity);
  return Number.isNaN(difference) ? compareText(a, b) : difference;
}

function compareVersions(a: Version, b: Version): number {
  for (let index = 0; index < 4; index++) {
    const difference = Number(a.numbers[index] ?? 0) - Number(b.numbers[index] ?? 0);
    if (difference !== 0) return difference;
  }
  if (!a.prerelease || !b.prerelease) return Number(!a.prerelease) - Number(!b.prerelease);
  for (const [index, part] of a.prerelease.slice(0, b.prerelease.length).entries()) {
    const difference = comparePart(part, b.prerelease[index] as string);
    if (difference !== 0) return difference;
  }
  return a.prerelease.length - b.prerelease.length;
}

function compileComparator(text: string): (version: Version) => boolean {
  const operator = /^[<>]?=?/.exec(text)?.[0] ?? "";
  const bound = parseVersion(text.slice(operator.length));
  if (!bound) {
    throw new SyntaxError(`${quote(text)} is not <, <=, >, >= or = with a version`);
  }
  return (version) => {
    const order = compareVersions(version, bound);
    return (operator || "=").includes(order < 0 ? "<" : order > 0 ? ">" : "=");
  };
}

/** A test for a range such as `>=4.2 <5 || >=6`. Throws for a range that isn't valid. */
export function compileVersionRange(range: string): (text: string) => boolean {
  const choices = range.split("||").map((choice) =>
    choice
      .trim()
      .replace(/([<>=])\s+/g, "$1")
      .split(/\s+/)
      .map(compileComparator),
  );
  return (text) => {
    const version = parseVersion(text);
    return (
      version !== undefined && choices.some((comparators) => comparators.every((holds) => holds(version)))
    );
  };
}
