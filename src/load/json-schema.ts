import { posix } from "node:path";
import { pathToFileURL } from "node:url";
import type { Ajv, AnySchemaObject } from "ajv";
import { type Document, FEATURE_KEYS, holdsOptions } from "../model/content.js";
import { Findings, messageOf, OptifoldError } from "../model/error.js";
import { shapeProblems } from "../model/schema-issues.js";
import { featureSchema, type Validator } from "../model/validators.js";
import { type Disk, fileError } from "./disk.js";
import * as engines from "./engines.cjs";
import { type Location, locate } from "./location.js";

const OPTIFY_SCHEMA =
  "https://raw.githubusercontent.com/juharris/optify/refs/heads/main/schemas/feature_file.json";

function ajvFor(schema: AnySchemaObject): Ajv {
  const draft: unknown = schema.$schema;
  // Draft-07 would pass over these keywords in silence.
  const isNewer = draft
    ? /20(19|20)-/.test(String(draft))
    : /"(prefixItems|unevaluated\w+|dependent\w+)":/.test(JSON.stringify(schema));
  const options = {
    allErrors: true,
    verbose: true,
    strict: false,
    logger: false,
    ownProperties: true,
  } as const;
  const ajv = isNewer ? new (engines.ajv2020().Ajv2020)(options) : new (engines.ajvDraft7().Ajv)(options);
  engines.ajvFormats().default(ajv);
  return ajv;
}

/** The draft is chosen once for all the files, and Ajv would refuse one that names it in other words. */
function withoutDraft({ $schema: _, ...schema }: AnySchemaObject): AnySchemaObject {
  return schema;
}

/** Compiles a JSON Schema that was given in code. */
export function compileJsonSchema(schema: object): Validator {
  return ajvFor(schema).compile(withoutDraft(schema));
}

/** Compiles a schema file, reading the files that it refers to. Nothing is ever fetched. */
function compileSchemaFile(root: Location, disk: Disk, files: string[]): Validator {
  const loaded: { id: URL; file: URL }[] = [];
  const read = (location: Location, address: string): AnySchemaObject => {
    const findings = new Findings();
    disk.anchor(location);
    const { data } = disk.document(location, "schema", findings);
    findings.throwIfAny("INVALID_FEATURES");
    // A schema may take a list of choices from a feature, which stays a feature.
    if (!FEATURE_KEYS.some((key) => key in data)) files.push(location.absolute);
    const id = new URL(typeof data.$id === "string" ? data.$id : address, address);
    loaded.push({ id, file: pathToFileURL(location.absolute) });
    return { ...data, $id: id.href };
  };
  /** A relative `$ref` is resolved against an `$id`, which may be a web address; this leads back to the disk. */
  const fileFor = (address: URL): URL | undefined => {
    if (address.protocol === "file:") return address;
    const near = loaded.find(({ id }) => id.protocol === address.protocol && id.host === address.host);
    return near && new URL(posix.relative(posix.dirname(near.id.pathname), address.pathname), near.file);
  };

  const rootAddress = pathToFileURL(root.absolute).href;
  const schema = read(root, rootAddress);
  // Ajv would return a promise for each file, which passes for success.
  if (schema.$async) throw new Error("it can't be $async");
  const ajv = ajvFor(schema).addSchema({ ...withoutDraft(featureSchema), $id: OPTIFY_SCHEMA });
  ajv.addSchema(withoutDraft(schema), rootAddress);
  for (const tried = new Set([rootAddress, OPTIFY_SCHEMA, schema.$id]); ; ) {
    try {
      return ajv.getSchema(rootAddress) as Validator;
    } catch (error) {
      const { missingSchema } = error as { missingSchema?: string };
      if (!missingSchema || tried.has(missingSchema)) throw error;
      tried.add(missingSchema);
      const file = fileFor(new URL(missingSchema));
      if (!file)
        throw fileError(
          root.shown,
          `The schema refers to ${missingSchema}, and schemas are never fetched.`,
          "Save a copy beside it, and use a relative $ref.",
        );
      ajv.addSchema(withoutDraft(read(locate(file), missingSchema)), missingSchema);
    }
  }
}

export interface SchemaFile {
  /** The absolute paths of the schema and of the schemas that it refers to. */
  readonly files: readonly string[];
  /** Checks feature files, as written, against the schema, or reports why it can't be used. */
  check(documents: readonly Document[], findings: Findings): void;
}

/** Reads the user's own schema for the files. */
export function readSchemaFile(schema: Location, disk: Disk): SchemaFile {
  const blamingSchema = <T>(findings: Findings, step: () => T): T | undefined =>
    findings.attempt(() => {
      try {
        return step();
      } catch (error) {
        if (error instanceof OptifoldError) throw error;
        const message = `The schema isn't valid: ${messageOf(error)}.`;
        throw fileError(schema.shown, message, "Write it in JSON Schema draft-07 or 2020-12.");
      }
    });
  const files = [schema.absolute];
  const own = new Findings();
  const validate = blamingSchema(own, () => compileSchemaFile(schema, disk, files));
  const check = (documents: readonly Document[], findings: Findings): void => {
    for (const problem of own.errors) findings.errors.push(problem);
    if (!validate) return;
    const broken = new Set(findings.errors.map(({ file }) => file));
    blamingSchema(findings, () => {
      for (const document of documents) {
        if (broken.has(document.file) || !holdsOptions(document)) continue;
        for (const problem of shapeProblems(validate, document.data, document)) findings.errors.push(problem);
      }
    });
  };
  return { files, check };
}
