// What the reference and the Object Browser both say of a class.
import { classesAmong } from "../typelib/formats.js";
import type { ClassInfo, Schema, TypeLibrary } from "../typelib/model.js";
import { alternatives } from "../typelib/schema.js";

export const INSTANCING_TEXT: Record<ClassInfo["instancing"], string> = {
  MultiUse: "Each `CreateObject` makes a new object.",
  SingleUse: "Each `CreateObject` makes a new object, in a process of its own.",
  GlobalMultiUse: "All callers share one object, and need no `CreateObject`.",
  GlobalSingleUse: "Each session has one object, and needs no `CreateObject`.",
  PublicNotCreatable: "Only other objects hand one out.",
};

/** As `Class.Member`: the members of other classes that give an object of this one, or an array of them. */
export function sourceMembers({ classes, types }: TypeLibrary, { name }: ClassInfo): string[] {
  const gives = (schema: Schema): boolean => {
    const fits = alternatives(schema, types);
    const items = fits.flatMap((one) => one.items ?? []).flatMap((item) => alternatives(item, types));
    return classesAmong([...fits, ...items]).includes(name);
  };
  return classes
    .filter((other) => other.name !== name)
    .flatMap((other) =>
      other.members.flatMap((member) =>
        member.result && gives(member.result.schema) ? `${other.name}.${member.name}` : [],
      ),
    );
}
