import ts from "typescript";
import type { ClassNames } from "./class-names.js";
import { classPartOf, hasTag, isEvent, isObjectType, isStandard, typeArgumentsOf } from "./type-kinds.js";

const PLAIN =
  ts.TypeFlags.StringLike |
  ts.TypeFlags.NumberLike |
  ts.TypeFlags.BooleanLike |
  ts.TypeFlags.Null |
  ts.TypeFlags.Undefined |
  ts.TypeFlags.Unknown |
  ts.TypeFlags.Any;
const DEEPEST = 32;

/**
 * Finds the part of a type that cannot cross the wire. The schema generator would describe a `Map` or a function as an
 * empty record, and the fault would show only in a caller's data.
 */
export function unsendablePart(root: ts.Type, checker: ts.TypeChecker, classes: ClassNames): ts.Type | undefined {
  const seen = new Set<ts.Type>();
  const search = (type: ts.Type, depth: number): ts.Type | undefined => {
    if (seen.has(type)) return undefined;
    seen.add(type);
    const parts = depth < DEEPEST && !classes.isHidden(type) ? partsOf(type, checker) : undefined;
    if (!parts) return type;
    for (const part of parts) {
      const found = search(part, depth + 1);
      if (found) return found;
    }
    return undefined;
  };
  return search(root, 0);
}

/** Nothing for a type that cannot be sent whatever its parts. */
function partsOf(type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] | undefined {
  if (type.flags & PLAIN || (type.getSymbol()?.name === "Date" && isStandard(type.getSymbol()))) return [];
  if (type.isIntersection() && type.types.some((part) => part.flags & PLAIN)) return [];
  if (classPartOf(type, checker) !== type) return [classPartOf(type, checker)];
  if (type.isIntersection() && type.types.some((part) => isObjectType(part, checker))) return undefined;
  if (type.isUnionOrIntersection()) return type.types;
  if (checker.isTupleType(type) && !restIsLast(type as ts.TupleTypeReference)) return undefined;
  if (checker.isArrayType(type) || checker.isTupleType(type)) return checker.getTypeArguments(type as ts.TypeReference);
  // Its members are checked when it is read. Its arguments are checked here, where the user wrote them.
  if (isObjectType(type, checker)) return typeArgumentsOf(type, checker);
  const fields = type.getProperties().filter((field) => !hasTag(field, "internal"));
  const isCallable = type.getCallSignatures().length + type.getConstructSignatures().length > 0;
  if (!(type.flags & ts.TypeFlags.Object) || isCallable || isEvent(type)) return undefined;
  if (fields.some((field) => field.flags & ts.SymbolFlags.Method)) return undefined;
  return [
    ...fields.map((field) => checker.getTypeOfSymbol(field)),
    ...checker.getIndexInfosOfType(type).map((index) => index.type),
  ];
}

function restIsLast({ target }: ts.TupleTypeReference): boolean {
  return target.elementFlags.slice(0, -1).every((flags) => !(flags & ts.ElementFlags.Variable));
}
