import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { DATE_TIME } from "../formats.js";
import { type TypeLibrary, validatorKey } from "../model.js";
import { DEFINITIONS } from "../schema.js";

/** Returns the source of a CommonJS module of `Validators`: a function for each parameter. */
export function compileValidators(library: TypeLibrary): string {
  const ajv = new Ajv({
    code: { source: true, lines: true },
    formats: { "date-time": DATE_TIME },
    // A component's doc comments can add any keyword or format.
    strict: false,
    strictNumbers: true,
    logger: false,
    ownProperties: true,
  });
  // Parameters of one type share a validator.
  const names = new Map<string, string>();
  const definitions = { ...library.types };
  const exported: Record<string, string> = {};
  for (const owner of library.classes) {
    for (const member of owner.members) {
      for (const param of member.params) {
        const json = JSON.stringify(param.schema);
        const name = names.get(json) ?? `parameter-${names.size}`;
        names.set(json, name);
        definitions[name] = param.schema;
        exported[validatorKey(owner, member, param)] = `library${DEFINITIONS}${name}`;
      }
    }
  }
  return standalone(ajv.addSchema({ definitions }, "library"), exported);
}
