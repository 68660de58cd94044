import type { ClassInfo, EnumInfo, Schema, TypeLibrary, Types } from "./model.js";

export const DEFINITIONS = "#/definitions/";

/** The name that a schema refers to, if it is a reference. */
export function referredName({ $ref }: Schema): string | undefined {
  return $ref?.slice(DEFINITIONS.length);
}

/** The schemas that a value may fit, with references followed, unions spread out and one `type` to each. */
export function alternatives(schema: Schema, types: Types): Schema[] {
  const name = referredName(schema);
  if (name) return alternatives(types[name] ?? {}, types);
  const parts = schema.anyOf ?? schema.allOf;
  if (parts) return parts.flatMap((part) => alternatives(part, types));
  return Array.isArray(schema.type) ? schema.type.map((type) => ({ ...schema, type })) : [schema];
}

/** The enums whose constants a schema takes, alone or among several types. */
export function enumsOf(schema: Schema, { enums }: TypeLibrary): EnumInfo[] {
  const names = [schema, ...(schema.anyOf ?? [])].map(referredName);
  return enums.filter(({ name }) => names.includes(name));
}

/** The schemas of an array's items, or of a record's fields. */
export function innerSchemas({ items, additionalItems, properties, additionalProperties }: Schema): Schema[] {
  const rest = [additionalItems, additionalProperties].filter((one) => typeof one === "object");
  return [items ?? [], Object.values(properties ?? {}), rest].flat();
}

/** Of what a collection holds. */
export function itemSchema({ members }: ClassInfo): Schema {
  const { items = {} } = members.find(({ name }) => name === "Items")?.result?.schema ?? {};
  return Array.isArray(items) ? { anyOf: items } : items;
}

/** The named types that are neither an enum nor a reference to a class. */
export function dataTypes({ types, enums }: TypeLibrary): [string, Schema][] {
  return Object.entries(types).filter(
    ([name, { format }]) => format !== "object" && !enums.some((one) => one.name === name),
  );
}

/** The first sentence of a description, for a listing. */
export function summaryOf(description: string): string {
  return (/^.*?\.(?=\s|$)/s.exec(description)?.[0] ?? description).replace(/\s+/g, " ");
}
