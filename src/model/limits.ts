const MIB = 1024 * 1024;

export const LIMITS = Object.freeze({
  fileBytes: 16 * MIB,
  stringLength: 16 * MIB,
  nesting: 128,
  values: 1_000_000,
  files: 100_000,
  importDepth: 1000,
  requiresDepth: 500,
  segmentDepth: 32,
  names: 1000,
  slotReplacements: 100_000,
  liquidMs: 1000,
});

const WORDING: Readonly<Record<keyof typeof LIMITS, string>> = Object.freeze({
  fileBytes: "16 MiB for one file",
  stringLength: "16 MiB for one rendered string",
  nesting: "128 levels of nesting",
  values: "1,000,000 values",
  files: "100,000 files",
  importDepth: "1,000 levels of imports",
  segmentDepth: "32 levels of segments",
  requiresDepth: "500 levels of required features",
  names: "1,000 names in one call",
  slotReplacements: "100,000 slot replacements in one string",
  liquidMs: "1 s for one Liquid render",
});

export type Limit = keyof typeof LIMITS;

export function pastLimit(subject: string, limit: Limit): string {
  return `${subject} is past the limit of ${WORDING[limit]}.`;
}
