import type { ClassInfo, Schema, TypeLibrary, Types } from "./model.js";
import { sameName } from "./names.js";
import { innerSchemas, referredName } from "./schema.js";

/**
 * A library cut down to one member or event and the types that it uses: all that one call needs, and quicker to read.
 * Nothing when the class has none of that name.
 */
export function excerptFor(library: TypeLibrary, owner: ClassInfo, name: string): TypeLibrary | undefined {
  const members = owner.members.filter((member) => sameName(member.name, name));
  const events = owner.events.filter((event) => sameName(event.name, name));
  if (members.length + events.length === 0) return undefined;
  const types: Types = {};
  const collect = (schema: Schema): void => {
    const name = referredName(schema);
    if (name && !Object.hasOwn(types, name)) collect((types[name] = library.types[name] ?? {}));
    [...(schema.anyOf ?? []), ...(schema.allOf ?? []), ...innerSchemas(schema)].forEach(collect);
  };
  for (const { params } of [...members, ...events]) for (const { schema } of params) collect(schema);
  for (const { result } of members) if (result) collect(result.schema);
  const enums = library.enums.filter((one) => Object.hasOwn(types, one.name));
  return { ...library, classes: [{ ...owner, members, events }], enums, types };
}
