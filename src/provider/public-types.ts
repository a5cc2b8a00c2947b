// The types that both `optifold` and `optifold/core` export.
export type { Bundle } from "../catalog/bundle.js";
export type { FeatureSet } from "../catalog/memory.js";
export type { Assignment } from "../catalog/model.js";
export type { ErrorCode, Problem } from "../model/error.js";
export type { Json } from "../model/json.js";
export type { CoreProvider, Selection } from "./api.js";
export type { Explanation, Setter } from "./explain.js";
export type { Settings } from "./setting-types.js";
export type { CacheStats, FeatureInfo, FeatureTypes, RequestOptions, Schema } from "./types.js";
