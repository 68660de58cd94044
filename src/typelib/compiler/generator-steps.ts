// Where typescript-json-schema has no option for what a type library needs, one of its steps is wrapped.
import ts from "typescript";
import type { Schema } from "../model.js";
import { classPartOf, hasTag } from "./type-kinds.js";

export interface GeneratorSteps {
  getDefinitionForRootType: (type: ts.Type, ...context: unknown[]) => Schema;
  getTypeDefinition: (type: ts.Type, ...context: unknown[]) => Schema;
  getClassDefinition: (type: ts.Type, definition: Schema) => Schema;
}

/** The generator describes `Record<string, T>` as a record that must be empty, and has no option to mend that. */
export function describeMappedRecords(generator: GeneratorSteps, checker: ts.TypeChecker): void {
  const describe = generator.getClassDefinition.bind(generator);
  generator.getClassDefinition = (type, definition) => {
    const values = checker.getIndexTypeOfType(type, ts.IndexKind.String);
    if (values) definition.additionalProperties = generator.getTypeDefinition(values);
    return describe(type, definition);
  };
}

/** The compiler spreads an enum out in a union such as `Colour | undefined`, and the generator then loses its name. */
export function keepEnumNames(generator: GeneratorSteps, checker: ts.TypeChecker): void {
  const describe = generator.getTypeDefinition.bind(generator);
  generator.getTypeDefinition = (type, ...context) => {
    if (!type.isUnion() || type.flags & ts.TypeFlags.EnumLike) return describe(type, ...context);
    // A constant stands for its enum, and `true` for `boolean`, where the union has all the others too.
    const parts = new Set(
      type.types.map((part) => {
        const base = checker.getBaseTypeOfLiteralType(part);
        return base.isUnion() && checker.isTypeAssignableTo(base, type) ? base : part;
      }),
    );
    const present = [...parts].filter(({ flags }) => !(flags & ts.TypeFlags.Undefined));
    const isEnum = (part: ts.Type): boolean =>
      !!(part.flags & ts.TypeFlags.EnumLike) && checker.getBaseTypeOfLiteralType(part) === part;
    if (!present.some(isEnum)) return describe(type, ...context);
    const [first, ...rest] = present.sort((a, b) => Number(isEnum(b)) - Number(isEnum(a))) as [ts.Type, ...ts.Type[]];
    return rest.length === 0 ? describe(first, ...context) : { anyOf: [first, ...rest].map((part) => describe(part)) };
  };
}

/** A mapped type with no name would be named after all its fields. It is written out, unless it holds itself. */
export function inlineNamelessRecords(generator: GeneratorSteps): void {
  const describe = generator.getTypeDefinition.bind(generator);
  const open = new Set<ts.Type>();
  generator.getTypeDefinition = (type, ...context) => {
    const isMapped = type.flags & ts.TypeFlags.Object && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Mapped;
    if (!isMapped || type.aliasSymbol || open.has(type)) return describe(type, ...context);
    open.add(type);
    const schema = describe(type, false, ...context.slice(1));
    open.delete(type);
    return schema;
  };
}

/** An `@internal` field is no part of a record, nor of the filter that a list makes from a class. */
export function dropInternalFields(generator: GeneratorSteps): void {
  const describe = generator.getClassDefinition.bind(generator);
  generator.getClassDefinition = (type, definition) => {
    describe(type, definition);
    for (const { name } of type.getProperties().filter((field) => hasTag(field, "internal"))) {
      delete definition.properties?.[name];
      if (definition.required) definition.required = definition.required.filter((other) => other !== name);
    }
    return definition;
  };
}

/** A tuple's label would be taken for the name of a type, and a record with numbers for keys for an empty one. */
export function simplifyContainers(generator: GeneratorSteps, checker: ts.TypeChecker): void {
  const describe = generator.getDefinitionForRootType.bind(generator);
  generator.getDefinitionForRootType = (type, ...context) => {
    const schema = describe(type, ...context) as Schema & { patternProperties?: Record<string, Schema> };
    if (checker.isTupleType(type)) {
      const items = [schema.items ?? [], schema.additionalItems ?? []].flat() as Schema[];
      for (const item of items) if (item.title !== undefined) delete item.title;
    }
    for (const [pattern, values] of Object.entries(schema.patternProperties ?? {})) {
      delete schema.patternProperties;
      Object.assign(schema, { additionalProperties: values, propertyNames: { pattern } });
    }
    return schema;
  };
}

/** @param replace Gives the schema of a type that is or may be an object. `record` describes it by value. */
export function referToClasses(
  generator: GeneratorSteps,
  checker: ts.TypeChecker,
  replace: (type: ts.Type, record: () => Schema) => Schema,
): void {
  const describe = generator.getTypeDefinition.bind(generator);
  generator.getTypeDefinition = (type, ...context) => {
    const [asReference, , field] = context as [boolean | undefined, unknown, ts.Symbol | undefined];
    // False for the parts of an intersection, whose fields are merged.
    if (asReference === false) return describe(type, ...context);
    const schema = replace(classPartOf(type, checker), () => describe(type, ...context));
    const description = ts.displayPartsToString(field?.getDocumentationComment(checker));
    if (description) schema.description ??= description;
    return schema;
  };
}
