// Lazy, for the reasons given in model/engines.cts. These are apart so that optifold/core never reaches them.

export function yaml(): typeof import("yaml") {
  return require("yaml");
}

export function json(): typeof import("@humanwhocodes/momoa") {
  return require("@humanwhocodes/momoa");
}

export function toml(): typeof import("toml-eslint-parser") {
  return require("toml-eslint-parser");
}

export function ajvDraft7(): typeof import("ajv") {
  return require("ajv");
}

export function ajv2020(): typeof import("ajv/dist/2020.js") {
  return require("ajv/dist/2020.js");
}

export function ajvFormats(): typeof import("ajv-formats") {
  return require("ajv-formats");
}
