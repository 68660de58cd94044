import ts from "typescript";

/** Declared by JavaScript or by Node, as `Map` and `EventEmitter` are. */
export function isStandard(symbol: ts.Symbol | undefined): boolean {
  const file = symbol?.declarations?.[0]?.getSourceFile().fileName ?? "";
  return /\/(?:typescript\/lib\/lib\.|@types\/node\/)/.test(file);
}

export function hasTag(symbol: ts.Symbol | undefined, name: string): boolean {
  return !!symbol?.getJsDocTags().some((tag) => tag.name === name);
}

export function isClass(type: ts.Type): boolean {
  return !!((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class) && type.getConstructSignatures().length === 0;
}

export function isEvent(type: ts.Type): boolean {
  return type.getSymbol()?.name === "ComponentEvent" && hasTag(type.getSymbol(), "builtIn");
}

/** A class, or a named type with a method or an event. Its values pass by reference. */
export function isObjectType(type: ts.Type, checker: ts.TypeChecker): boolean {
  const symbol = type.getSymbol();
  if (!(type.flags & ts.TypeFlags.Object) || !symbol || isStandard(symbol) || isEvent(type)) return false;
  if (isClass(type)) return true;
  if (!(symbol.flags & ts.SymbolFlags.Interface) && !type.aliasSymbol) return false;
  return type
    .getProperties()
    .some((field) => field.flags & ts.SymbolFlags.Method || isEvent(checker.getTypeOfSymbol(field)));
}

/** `Object.assign(new Dog(), { Name })` is a Dog. Any other type is itself. */
export function classPartOf(type: ts.Type, checker: ts.TypeChecker): ts.Type {
  const parts = type.isIntersection() ? type.types.filter((part) => isObjectType(part, checker)) : [];
  return (parts.length === 1 && parts[0]) || type;
}

/** The types that a generic class or interface is used with. The compiler lists `this` after them. */
export function typeArgumentsOf(type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] {
  const reference = type as ts.TypeReference;
  if (!(reference.objectFlags & ts.ObjectFlags.Reference)) return type.aliasTypeArguments ?? [];
  return checker.getTypeArguments(reference).slice(0, reference.target.typeParameters?.length ?? 0);
}

/** A class or interface itself, and all that it says it extends or implements. */
export function lineageOf(symbol: ts.Symbol, checker: ts.TypeChecker): ts.Symbol[] {
  const parents = (symbol.declarations ?? [])
    .flatMap((node) => (node as ts.ClassDeclaration).heritageClauses ?? [])
    .flatMap((clause) => clause.types)
    .flatMap((node) => checker.getTypeAtLocation(node).getSymbol() ?? []);
  return [symbol, ...parents.flatMap((parent) => lineageOf(parent, checker))];
}

/** `Page<string[]>` becomes `PageOfStringList`, a name that OpenRPC and every client's language allow. */
export function identifierFor(typeName: string): string {
  return typeName
    .replaceAll("<", "Of ")
    .replaceAll("[]", " List")
    .replaceAll("|", " Or ")
    .replace(/[^\p{L}\p{N}_]+(.?)/gu, (_, letter: string) => letter.toUpperCase());
}
