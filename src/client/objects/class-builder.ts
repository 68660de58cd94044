import { isRecord } from "../../base/is-record.js";
import type { ClassInfo, MemberInfo, Types } from "../../typelib/model.js";
import { progId } from "../../typelib/names.js";
import { memberNames, takesNamedArguments } from "../../typelib/typescript-members.js";
import { signatureFor } from "../wire-values.js";
import { type RemoteClass, StandIn, type Target } from "./stand-in.js";

const PAGE_ITEMS = 500;
const { targetOf } = StandIn;
const built = new WeakMap<ClassInfo, typeof StandIn>();

/** An object with the members of the target's class. */
export function standInFor(target: Target): StandIn {
  const { owner } = target.remoteClass;
  let Class = built.get(owner);
  if (!Class) built.set(owner, (Class = buildClass(target.remoteClass)));
  // So that an assignment to a misspelt property fails.
  return Object.preventExtensions(new Class(target));
}

export function buildClass({ library, owner }: RemoteClass): typeof StandIn {
  const Class = class extends StandIn {};
  const className = progId(library, owner);
  Object.defineProperty(Class, "name", { value: className });
  const names = memberNames(owner.members);
  for (const [at, member] of owner.members.entries()) {
    const descriptor =
      member.kind === "property" ? property(member, library.types, className) : method(member, library.types);
    Object.defineProperty(Class.prototype, names[at] as string, { ...descriptor, configurable: true });
  }
  if (owner.collection) Object.defineProperty(Class.prototype, Symbol.asyncIterator, { value: items });
  return Class;
}

function method(member: MemberInfo, types: Types): PropertyDescriptor {
  const signature = signatureFor(member, types);
  const takesNames = takesNamedArguments(member, types);
  function value(this: StandIn, ...args: unknown[]): Promise<unknown> {
    const params = takesNames && args.length === 1 && isRecord(args[0]) ? args[0] : args;
    return targetOf(this).invoke(member.name, signature, params);
  }
  return { value, writable: true };
}

function property(member: MemberInfo, types: Types, className: string): PropertyDescriptor {
  const { name, params } = member;
  const signature = signatureFor(member, types);
  return {
    get(this: StandIn) {
      return targetOf(this).invoke(name, signature, []);
    },
    // An assignment cannot be awaited, so its failure would be lost.
    set() {
      const way = params.length > 0 ? `cannot be assigned. Use: await object.set("${name}", value)` : "is read-only.";
      throw new TypeError(`${className}.${name} ${way}`);
    },
  };
}

async function* items(this: StandIn): AsyncGenerator<unknown, void> {
  for (let start = 1; ; start += PAGE_ITEMS) {
    const page = (await this.call("Items", [start, PAGE_ITEMS])) as unknown[];
    yield* page;
    if (page.length < PAGE_ITEMS) return;
  }
}
