import ts from "typescript";
import { hasTag, identifierFor, isClass, isObjectType, lineageOf } from "./type-kinds.js";

/** The types that pass by reference: the exported classes, and those that their members turn out to use. */
export class ClassNames {
  /** It grows while it is gone through. */
  readonly byType = new Map<ts.Type, string>();
  readonly #checker: ts.TypeChecker;
  readonly #exported: Map<ts.Symbol, string>;

  /** @param exported The classes, with the names that they are exported by. */
  constructor(checker: ts.TypeChecker, exported: Map<ts.Symbol, string>) {
    this.#checker = checker;
    this.#exported = exported;
    for (const [symbol, name] of exported) {
      const type = checker.getDeclaredTypeOfSymbol(symbol) as ts.InterfaceType;
      // A generic class has no members until it is used with a type.
      if (!type.typeParameters) this.byType.set(type, name);
    }
  }

  /** A class that the library does not export. */
  isHidden(type: ts.Type): boolean {
    return isClass(type) && !this.#exported.has(type.symbol) && !hasTag(type.symbol, "builtIn");
  }

  /** The name in the library, for a type that passes by reference. */
  nameOf(type: ts.Type): string | undefined {
    if (!this.byType.has(type) && isObjectType(type, this.#checker)) {
      const taken = new Set(Array.from(this.byType.values(), (name) => name.toLowerCase()));
      const wanted = identifierFor(this.#checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation));
      let name = wanted;
      for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${wanted}${number}`;
      this.byType.set(type, name);
    }
    return this.byType.get(type);
  }

  /** The exported classes that say they implement a record's interface. */
  implementersOf(record: ts.Type): string[] {
    if (!((record.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Interface)) return [];
    return [...this.byType]
      .filter(([type]) => this.#exported.has(type.symbol) && this.#descends(type, record))
      .map(([, name]) => name);
  }

  /** A class stands for its bases, and for every interface with methods that it fits. */
  basesOf(own: ts.Type): string[] {
    const fits = (other: ts.Type): boolean =>
      isClass(other) ? this.#descends(own, other) : this.#checker.isTypeAssignableTo(own, other);
    return [...this.byType].filter(([other]) => other !== own && fits(other)).map(([, name]) => name);
  }

  #descends(type: ts.Type, base: ts.Type): boolean {
    return lineageOf(type.symbol, this.#checker).includes(base.symbol) && this.#checker.isTypeAssignableTo(type, base);
  }
}
