import ts from "typescript";
import {
  type ClassInfo,
  DISPOSE_NAMES,
  EVENT_SUFFIX,
  type EventInfo,
  type MemberInfo,
  type ParamInfo,
  type Schema,
} from "../model.js";
import { DocComment } from "./doc-comment.js";
import type { SchemaReader } from "./schema-reader.js";
import { problemAt } from "./source-problem.js";
import { isEvent, isStandard, typeArgumentsOf } from "./type-kinds.js";

type Shape = Pick<MemberInfo, "kind" | "params" | "result" | "query" | "cancellable" | "optional" | "joinsBy">;

/** Lists a class's public members. The schema generator cannot: it drops methods. */
export class MemberReader {
  readonly #checker: ts.TypeChecker;
  readonly #schemas: SchemaReader;

  constructor(checker: ts.TypeChecker, schemas: SchemaReader) {
    this.#checker = checker;
    this.#schemas = schemas;
  }

  /** Inherited members too. */
  of(owner: ts.Type): Pick<ClassInfo, "members" | "events"> {
    const visible = owner.getProperties().filter((symbol) => this.#isPublic(symbol));
    checkDistinct(visible);
    const members: MemberInfo[] = [];
    const events: EventInfo[] = [];
    for (const symbol of visible) {
      const doc = new DocComment(symbol, this.#checker);
      const type = this.#checker.getTypeOfSymbol(symbol);
      const named = { name: symbol.name, description: doc.description };
      if (isEvent(type)) {
        // No class can have two fields of one name, so CancelledEvent is the event of the property Cancelled.
        const twin = visible.find(({ name }) => name + EVENT_SUFFIX === symbol.name);
        const name = twin && !isEvent(this.#checker.getTypeOfSymbol(twin)) ? twin.name : symbol.name;
        events.push({ ...named, name, params: this.#eventParams(symbol, type, doc) });
        continue;
      }
      // A field that starts as an arrow function is a method in all but form.
      const { initializer } = nodeOf(symbol) as ts.PropertyDeclaration;
      const isMethod = symbol.flags & ts.SymbolFlags.Method || (initializer && ts.isArrowFunction(initializer));
      members.push({
        ...named,
        ...(isMethod ? this.#method(symbol, doc) : this.#property(symbol)),
        examples: doc.all("example"),
      });
    }
    return { members, events };
  }

  #isPublic(symbol: ts.Symbol): boolean {
    const node = nodeOf(symbol);
    const name = ts.getNameOfDeclaration(node);
    const hidden = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
    if (hidden || !name || !ts.isIdentifier(name) || isStandard(symbol)) return false;
    // It must run once only, so it is the server's to call.
    if (DISPOSE_NAMES.includes(symbol.name) && symbol.flags & ts.SymbolFlags.Method) return false;
    return !new DocComment(symbol, this.#checker).has("internal");
  }

  #eventParams(symbol: ts.Symbol, type: ts.Type, doc: DocComment): ParamInfo[] {
    const [tuple] = typeArgumentsOf(type, this.#checker) as [ts.TupleTypeReference];
    const unnamed = (): Error =>
      problemAt(
        nodeOf(symbol),
        `Name each parameter of the event ${symbol.name}, as in ComponentEvent<[Total: number]>.`,
      );
    if (!this.#checker.isTupleType(tuple)) throw unnamed();
    return tuple.target.elementFlags.map((flags, at) => {
      const name = tuple.target.labeledElementDeclarations?.[at]?.name.getText();
      if (!name || flags & ts.ElementFlags.Variable) throw unnamed();
      const own = this.#checker.getTypeArguments(tuple)[at] as ts.Type;
      const optional = !!(flags & ts.ElementFlags.Optional);
      const what = `Parameter ${name} of ${symbol.name}`;
      const description =
        doc
          .all("param")
          .find((text) => text.startsWith(`${name} `))
          ?.slice(name.length + 1) ?? "";
      const schema = optional ? this.#schemas.schemaOf(own, nodeOf(symbol), what) : this.#nullable(own, symbol, what);
      return { name, description, optional, schema };
    });
  }

  #method(symbol: ts.Symbol, doc: DocComment): Shape {
    const [signature, overload] = this.#checker.getTypeOfSymbol(symbol).getCallSignatures();
    if (!signature || overload) {
      throw problemAt(nodeOf(symbol), `${symbol.name} must have exactly one signature, and cannot be optional.`);
    }
    const last = signature.parameters.at(-1);
    const cancellable = !!last && this.#checker.typeToString(this.#checker.getTypeOfSymbol(last)) === "AbortSignal";
    const params = signature.parameters.slice(0, cancellable ? -1 : undefined);
    checkDistinct(params);
    return {
      kind: "method",
      params: params.map((param) => this.#param(param, symbol)),
      result: this.#result(signature.getReturnType(), symbol, doc.all("returns").join(" ")),
      query: doc.has("query"),
      cancellable,
      ...(doc.has("joinsBy") && { joinsBy: doc.all("joinsBy").join("") }),
    };
  }

  #property(symbol: ts.Symbol): Shape {
    const type = this.#checker.getTypeOfSymbol(symbol);
    const result = this.#result(type, symbol, "");
    const writable =
      symbol.flags & ts.SymbolFlags.Accessor
        ? symbol.flags & ts.SymbolFlags.SetAccessor
        : !(ts.getCombinedModifierFlags(nodeOf(symbol)) & ts.ModifierFlags.Readonly);
    const params =
      writable && result ? [{ name: "Value", description: "", optional: true, schema: result.schema }] : [];
    const optional = holds(type, ts.TypeFlags.Undefined) && !holds(type, ts.TypeFlags.Null);
    return { kind: "property", params, result, query: !writable, cancellable: false, ...(optional && { optional }) };
  }

  #param(symbol: ts.Symbol, member: ts.Symbol): ParamInfo {
    const node = nodeOf(symbol) as ts.ParameterDeclaration;
    if (node.dotDotDotToken || !ts.isIdentifier(node.name)) {
      throw problemAt(node, `Each parameter of ${member.name} must have a name of its own. Take an array or a record.`);
    }
    // As written, without the `undefined` that `?` adds: that union would hide the type's name.
    const written = node.questionToken && node.type && this.#checker.getTypeFromTypeNode(node.type);
    const type = this.#checker.getTypeOfSymbol(symbol);
    const plain = written && this.#checker.isTypeAssignableTo(written, type) ? written : type;
    return {
      name: symbol.name,
      description: new DocComment(symbol, this.#checker).description,
      optional: !!(node.questionToken ?? node.initializer),
      ...(node.initializer && this.#default(node.initializer)),
      schema: this.#schemas.schemaOf(plain, node, `Parameter ${symbol.name} of ${member.name}`),
    };
  }

  #default(initializer: ts.Expression): Pick<ParamInfo, "default"> {
    const type = this.#checker.getTypeAtLocation(initializer);
    if (type.isStringLiteral() || type.isNumberLiteral()) return { default: type.value };
    return type.flags & ts.TypeFlags.BooleanLiteral ? { default: this.#checker.typeToString(type) === "true" } : {};
  }

  #result(declared: ts.Type, member: ts.Symbol, description: string): MemberInfo["result"] {
    const type = this.#checker.getAwaitedType(declared) ?? declared;
    if (type.flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Never)) return null;
    return { description, schema: this.#nullable(type, member, `The result of ${member.name}`) };
  }

  /** JSON has no undefined, so it is sent as null. */
  #nullable(type: ts.Type, member: ts.Symbol, what: string): Schema {
    const schema = this.#schemas.schemaOf(type, nodeOf(member), what);
    return holds(type, ts.TypeFlags.Undefined) && !holds(type, ts.TypeFlags.Null)
      ? { anyOf: [schema, { type: "null" }] }
      : schema;
  }
}

function holds(type: ts.Type, flag: ts.TypeFlags): boolean {
  return type.isUnion() && type.types.some((part) => part.flags & flag);
}

/** Callers write names in any case, so no two may differ by case alone. */
export function checkDistinct(symbols: readonly ts.Symbol[]): void {
  const seen = new Map<string, string>();
  for (const symbol of symbols) {
    const twin = seen.get(symbol.name.toLowerCase());
    if (twin) throw problemAt(nodeOf(symbol), `${symbol.name} and ${twin} differ only in case. Rename one.`);
    seen.set(symbol.name.toLowerCase(), symbol.name);
  }
}

function nodeOf(symbol: ts.Symbol): ts.Declaration {
  return (symbol.valueDeclaration ?? symbol.declarations?.[0]) as ts.Declaration;
}
