// Each engine takes up to 60 ms to import, so each waits for its first use. This file is CommonJS because
// a literal require() is the only lazy import that is synchronous and that bundlers can follow.

export function liquid(): typeof import("liquidjs") {
  return require("./liquid-library.js");
}

export function regex(): typeof import("re2js") {
  return require("re2js");
}

export function semverRange(): typeof import("semver/classes/range.js") {
  return require("semver/classes/range.js");
}

export function sha2(): typeof import("@noble/hashes/sha2.js") {
  return require("@noble/hashes/sha2.js");
}
