import type * as Levenshtein from "fastest-levenshtein";
import type { ClassInfo, MemberInfo, TypeLibrary } from "./model.js";

export const ROOT_CLASS = "Application";

export interface NamedMember {
  /** As it is best written: `Application.GetINI`. */
  method: string;
  library: TypeLibrary;
  owner: ClassInfo;
  member: MemberInfo;
}

/** `Shop.Basket`. The classes of the server's own library need no library's name. */
export function className(library: TypeLibrary, owner: ClassInfo): string {
  return library.revision === undefined ? owner.name : progId(library, owner);
}

/** The name that `CreateObject` takes and a reference shows. */
export function progId(library: TypeLibrary, owner: ClassInfo): string {
  return `${library.name}.${owner.name}`;
}

/** Its members can be called with no object in hand. */
export function isGlobal({ instancing }: ClassInfo): boolean {
  return instancing.startsWith("Global");
}

/** `CreateObject` takes its ProgID. */
export function isCreatable({ instancing }: ClassInfo): boolean {
  return instancing !== "PublicNotCreatable";
}

/** The class of the object that connecting gives. */
export function isRoot(library: TypeLibrary, owner: ClassInfo): boolean {
  return className(library, owner) === ROOT_CLASS;
}

export function membersOf(library: TypeLibrary, owner: ClassInfo): NamedMember[] {
  return owner.members.map((member) => ({
    method: `${className(library, owner)}.${member.name}`,
    library,
    owner,
    member,
  }));
}

/** The members that can be called with no object in hand. */
export function globalMembers(library: TypeLibrary): NamedMember[] {
  return library.classes.filter(isGlobal).flatMap((owner) => membersOf(library, owner));
}

/** Finds methods by name, in any case, and Application's without their class. A Map, so `__proto__` is just a name. */
export class MethodTable<T extends { method: string }> {
  readonly #byName = new Map<string, T>();

  constructor(entries: Iterable<T>) {
    for (const entry of entries) {
      for (const name of [entry.method, shortName(entry.method)]) this.#byName.set(name.toLowerCase(), entry);
      // As clients write it, which saves a call the change of case.
      this.#byName.set(entry.method, entry);
    }
  }

  find(name: string): T | undefined {
    return this.#byName.get(name) ?? this.#byName.get(name.toLowerCase());
  }

  methods(): T[] {
    return [...this.#byName.values()];
  }
}

/** A method's name without `Application.`. */
export function shortName(method: string): string {
  return method.startsWith(`${ROOT_CLASS}.`) ? method.slice(ROOT_CLASS.length + 1) : method;
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** ` Did you mean GetINI?`, or nothing when there are no names. */
export function suggestion(wrong: string, names: readonly string[]): string {
  if (names.length === 0) return "";
  const { closest } = require("fastest-levenshtein") as typeof Levenshtein;
  const lower = names.map((name) => name.toLowerCase());
  return ` Did you mean ${names[lower.indexOf(closest(wrong.slice(0, 100).toLowerCase(), lower))] ?? ""}?`;
}
