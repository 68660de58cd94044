import type { EnumInfo, MemberInfo, ParamInfo, Schema, TypeLibrary } from "../../typelib/model.js";
import type { NamedMember } from "../../typelib/names.js";
import { expectation } from "../../typelib/type-text.js";
import { element } from "../dom.js";
import { callForm } from "./call-form.js";
import { type Entry, idOf } from "./catalogue.js";
import { classParts, libraryParts } from "./class-view.js";
import type { Connection } from "./connection.js";
import { type Content, linkedType, linkTo, paragraphs, paramList, withCode } from "./doc-text.js";
import type { HeldObjects } from "./held-objects.js";
import { note, section, table } from "./layout.js";

/** The page of a library, a class, a member, an enum or a type. */
export function entryView(entry: Entry, connection: Connection, objects: HeldObjects): HTMLElement {
  const { library, name } = entry;
  const view = (kind: Content[], ...children: Content[]): HTMLElement =>
    element("article", {}, element("div", { className: "title" }, element("h1", {}, name), note(...kind)), ...children);
  const docs = paragraphs(entry.description);
  switch (entry.kind) {
    case "library":
      return view(
        [`${library.revision ? "Component" : "Library"}, version ${library.version}`],
        ...docs,
        ...libraryParts(library),
      );
    case "class": {
      const about = [
        "Class in ",
        element("a", { href: `#${idOf(library)}` }, library.name),
        `, ${entry.info.instancing}`,
      ];
      return view(about, ...docs, ...classParts(entry.info, library, objects));
    }
    case "member": {
      const { owner, member } = entry.named;
      const kind = member.kind === "method" ? "Method" : member.params.length > 0 ? "Property" : "Read-only property";
      const about = [`${kind} of `, linkTo(library, owner.name), member.query ? ". Changes nothing." : ""];
      return view(about, signature(member, library), ...docs, ...memberParts(entry.named, connection, objects));
    }
    case "enum":
      return view([entry.info.errors ? "Enum of error numbers" : "Enum"], ...docs, constants(entry.info));
    case "type":
      return view([entry.schema.properties ? "Record" : "Type"], ...docs, definition(entry.schema, library));
  }
}

/** In place of an entry that the server does not have, or no longer has. */
export function missingView(hash: string): HTMLElement {
  const text = ["The server has no ", element("code", {}, hash.slice(1)), ". It will show here once it is registered."];
  return element("article", {}, element("h1", {}, "Not registered"), element("p", {}, ...text));
}

function signature({ name, kind, params, result }: MemberInfo, library: TypeLibrary): HTMLElement {
  return element(
    "div",
    { className: "signature" },
    element("b", {}, name),
    ...(kind === "method" ? paramList(params, library) : []),
    ...(result ? [": ", linkedType(result.schema, library)] : []),
  );
}

function memberParts(named: NamedMember, connection: Connection, objects: HeldObjects): HTMLElement[] {
  const { member } = named;
  const returns = member.result?.description;
  return [
    ...(returns ? [element("p", {}, element("b", {}, "Returns: "), ...withCode(returns))] : []),
    callForm(named, connection, objects),
    ...(member.examples.length > 0 ? [section("Examples", element("pre", {}, member.examples.join("\n")))] : []),
  ];
}

function constants({ members }: EnumInfo): HTMLElement {
  const rows = members.map(({ name, value, description }) => [
    name,
    element("span", { className: "type" }, JSON.stringify(value)),
    withCode(description),
  ]);
  return section("Constants", table(["Name", "Value", "Description"], rows));
}

function definition(schema: Schema, library: TypeLibrary): HTMLElement {
  const { properties, required = [] } = schema;
  if (!properties) {
    const type = element("div", { className: "signature" }, linkedType({ ...schema, title: undefined }, library));
    const isRanged = schema.minimum !== undefined || schema.maximum !== undefined;
    return section("Definition", type, ...paragraphs(isRanged ? `It is ${expectation(schema, library.types)}.` : ""));
  }
  const fields = Object.entries(properties).map(([name, field]) => ({
    name,
    description: field.description ?? "",
    optional: !required.includes(name),
    schema: field,
  }));
  return section("Fields", fieldTable(fields, library));
}

function fieldTable(fields: ParamInfo[], library: TypeLibrary): HTMLElement {
  const rows = fields.map(({ name, optional, schema, description }) => [
    optional ? [name, " ", note("optional")] : name,
    linkedType(schema, library),
    withCode(description),
  ]);
  return table(["Name", "Type", "Description"], rows);
}
