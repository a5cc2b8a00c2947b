import type { Catalog } from "../catalog/catalog.js";
import { compileLayer } from "../compile/layers.js";
import { adopt } from "../model/adopt.js";
import { Findings } from "../model/error.js";
import type { JsonObject } from "../model/json.js";
import type { Layer } from "../model/layer.js";
import { OVERRIDES } from "../resolve/override-guard.js";

export function overridesLayer(catalog: Catalog, overrides: object | null | undefined): Layer | undefined {
  if (overrides === undefined || overrides === null) return undefined;
  const written = adopt(overrides, OVERRIDES, "INVALID_OPTIONS") as JsonObject;
  const findings = new Findings();
  const layer = compileLayer(
    { origin: OVERRIDES, root: [], written },
    { markers: catalog.format.markers, verbatim: true },
    findings,
  );
  findings.throwIfAny("INVALID_OPTIONS");
  return layer;
}
