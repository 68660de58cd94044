import type ts from "typescript";
import { getDefaultArgs, JsonSchemaGenerator } from "typescript-json-schema";
import { ANY_OBJECT, type Schema, type Types } from "../model.js";
import { DEFINITIONS } from "../schema.js";
import type { ClassNames } from "./class-names.js";
import * as steps from "./generator-steps.js";
import { problemAt } from "./source-problem.js";
import { identifierFor } from "./type-kinds.js";
import { unsendablePart } from "./wire-check.js";

/** Turns the compiler's types into schemas, and collects the named types among them. */
export class SchemaReader {
  readonly types: Types = {};
  readonly #checker: ts.TypeChecker;
  readonly #classes: ClassNames;
  /** The generator looks types up by name, and a parameter's type has none, so each is put here in its turn. */
  readonly #slot: Record<string, ts.Type> = {};
  readonly #generator: JsonSchemaGenerator;

  constructor(checker: ts.TypeChecker, classes: ClassNames) {
    this.#checker = checker;
    this.#classes = classes;
    const options = { ...getDefaultArgs(), required: true, noExtraProps: true, strictNullChecks: true, topRef: true };
    this.#generator = new JsonSchemaGenerator([], this.#slot, {}, {}, checker, options);
    const generator = this.#generator as unknown as steps.GeneratorSteps;
    steps.describeMappedRecords(generator, checker);
    steps.keepEnumNames(generator, checker);
    steps.inlineNamelessRecords(generator);
    steps.dropInternalFields(generator);
    steps.simplifyContainers(generator, checker);
    steps.referToClasses(generator, checker, (type, record) => this.#objectOr(type, record));
  }

  /** @param what Names the parameter or result, for an error. */
  schemaOf(type: ts.Type, node: ts.Node, what: string): Schema {
    const unsendable = unsendablePart(type, this.#checker, this.#classes);
    if (unsendable) {
      const cause = this.#classes.isHidden(unsendable)
        ? "which is not exported. Export the class, or use an interface that it implements."
        : "which cannot be sent. Use strings, numbers, booleans, null, dates, enums, arrays, plain records and " +
          "exported classes, or mark the member @internal.";
      throw problemAt(node, `${what} holds ${this.#checker.typeToString(unsendable)}, ${cause}`);
    }
    this.#slot.type = type;
    const generated = JSON.stringify(this.#generator.getSchemaForSymbol("type"));
    const { definitions = {}, ...schema } = JSON.parse(generated, tidy) as Schema & { definitions?: Types };
    for (const [typeName, definition] of Object.entries(definitions)) {
      const name = identifierFor(typeName);
      if (name === ANY_OBJECT || [...this.#classes.byType.values()].includes(name)) {
        throw problemAt(node, `${what} holds a type named ${name}, and a class has that name too. Rename one.`);
      }
      this.types[name] = definition;
    }
    return schema;
  }

  #objectOr(type: ts.Type, record: () => Schema): Schema {
    const name = type.getSymbol()?.name === "WireReference" ? ANY_OBJECT : this.#classes.nameOf(type);
    if (name) return this.#reference(name);
    const implementers = this.#classes.implementersOf(type);
    return implementers.length === 0
      ? record()
      : { anyOf: [record(), ...implementers.map((one) => this.#reference(one))] };
  }

  #reference(name: string): Schema {
    this.types[name] = {
      title: name,
      description: name === ANY_OBJECT ? "An object of any class." : `A reference to an object of the class ${name}.`,
      type: "object",
      format: "object",
      properties: { $object: { type: "string" } },
      required: ["$object"],
    };
    return { $ref: DEFINITIONS + name };
  }
}

function tidy(key: string, value: unknown): unknown {
  // Two constants of an enum can have one value.
  if (key === "enum" && Array.isArray(value)) return [...new Set(value)];
  if (typeof value !== "string") return value;
  if (key === "$schema") return undefined;
  return key === "$ref" ? DEFINITIONS + identifierFor(decodeURIComponent(value.slice(DEFINITIONS.length))) : value;
}
