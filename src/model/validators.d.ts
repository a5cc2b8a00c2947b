// The build generates this module from schema/.

export interface Validator {
  (data: unknown): boolean;
  /** Ajv's `ErrorObject`s. Naming that type would make every user's compiler check all of Ajv's. */
  errors?: readonly object[] | null;
}

export const feature: Validator;
export const config: Validator;
export const experiment: Validator;
export const rollout: Validator;
export const segment: Validator;
export const featureSchema: object;
