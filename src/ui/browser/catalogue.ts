import type { ClassInfo, EnumInfo, Schema, TypeLibrary } from "../../typelib/model.js";
import { isCreatable, isRoot, membersOf, type NamedMember } from "../../typelib/names.js";
import { dataTypes } from "../../typelib/schema.js";

/** Something that has a page of its own. */
export type Entry = {
  /** Stands in the URL, after `#`. */
  id: string;
  name: string;
  /** The heading that it is listed under. */
  group: string;
  description: string;
  library: TypeLibrary;
} & (
  | { kind: "library" }
  | { kind: "class"; info: ClassInfo }
  | { kind: "member"; named: NamedMember }
  | { kind: "enum"; info: EnumInfo }
  | { kind: "type"; schema: Schema }
);

/** The library, each class followed by its members, the enums, and the other types. Classes to start from come first. */
export function entriesOf(library: TypeLibrary): Entry[] {
  const common = (name: string, group: string, description = "") =>
    ({ id: idOf(library, name), name, group, description, library }) as const;
  const place = (owner: ClassInfo): number => (isRoot(library, owner) ? 0 : isCreatable(owner) ? 1 : 2);
  const classes = library.classes
    .toSorted((a, b) => place(a) - place(b))
    .flatMap((owner): Entry[] => [
      { ...common(owner.name, owner.name, owner.description), kind: "class", info: owner },
      ...membersOf(library, owner)
        .map((named): Entry => {
          const { name, description } = named.member;
          return { ...common(`${owner.name}.${name}`, owner.name, description), name, kind: "member", named };
        })
        .sort(byName),
    ]);
  const enums = library.enums.map((info): Entry => ({
    ...common(info.name, "Enums", info.description),
    kind: "enum",
    info,
  }));
  const types = dataTypes(library).map(([name, schema]): Entry => ({
    ...common(name, "Types", schema.description),
    kind: "type",
    schema,
  }));
  const own: Entry = { ...common(library.name, "", library.description), id: idOf(library), kind: "library" };
  return [own, ...classes, ...enums.sort(byName), ...types.sort(byName)];
}

/** Two libraries can each have a type of one name. With no name, it is the library's own id. */
export function idOf(library: TypeLibrary, ...name: [] | [string]): string {
  return [library.name, ...name].map(encodeURIComponent).join("/");
}

/** The entries that hold every word: first those that have them in their names, then in their parts, then in their docs. */
export function search(entries: Entry[], query: string): Entry[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const rank = (entry: Entry): number => {
    const fullName = entry.kind === "member" ? entry.named.method : entry.name;
    const parts = partsOf(entry);
    const names = [fullName, ...parts.map(({ name, value }) => `${name} ${value ?? ""}`)];
    const docs = [entry, ...parts].map(({ description }) => description);
    if (entry.name.toLowerCase() === words.join("")) return 0;
    const texts = [[entry.name], names, [...names, ...docs]].map((list) => list.join(" ").toLowerCase());
    return texts.findIndex((text) => words.every((word) => text.includes(word))) + 1 || Infinity;
  };
  return entries
    .map((entry) => ({ entry, rank: rank(entry) }))
    .filter((one) => one.rank < Infinity)
    .sort((a, b) => a.rank - b.rank)
    .map(({ entry }) => entry);
}

function partsOf(entry: Entry): { name: string; description?: string; value?: string | number }[] {
  switch (entry.kind) {
    case "library":
      return [];
    case "class":
      return entry.info.events;
    case "member":
      return entry.named.member.params;
    case "enum":
      return entry.info.members;
    case "type":
      return Object.entries(entry.schema.properties ?? {}).map(([name, { description }]) => ({ name, description }));
  }
}

function byName(a: { name: string }, b: { name: string }): number {
  return a.name.localeCompare(b.name, "en");
}
