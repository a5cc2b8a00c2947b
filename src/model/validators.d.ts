// The build generates this module from schema/.
import type { ErrorObject } from "ajv";

export interface Validator {
  (data: unknown): boolean;
  errors?: ErrorObject[] | null;
}

export const feature: Validator;
export const config: Validator;
export const experiment: Validator;
export const rollout: Validator;
export const segment: Validator;
export const featureSchema: object;
