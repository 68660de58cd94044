import type { ClassInfo, EnumInfo, MemberInfo, Schema, TypeLibrary } from "../typelib/model.js";
import { dataTypes, summaryOf } from "../typelib/schema.js";
import { signatureOf, typeText } from "../typelib/type-text.js";

/** Writes a library's API reference, in Markdown. */
export function apiReference(library: TypeLibrary): string {
  const blocks = [
    `<!-- Generated from the type library of ${library.name}. Do not edit. -->`,
    `# ${library.name} API reference`,
    "Names of members and parameters ignore case. `?` marks an optional parameter.",
    ...library.classes.flatMap(classBlocks),
    "## Types",
    ...dataTypes(library).flatMap(([name, schema]) => typeBlocks(name, schema)),
    "## Enums",
    ...library.enums.flatMap(enumBlocks),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

function classBlocks({ name, description, members }: ClassInfo): string[] {
  const rows = members.map((member) => [
    `[${member.name}](#${member.name.toLowerCase()})`,
    prose(summaryOf(member.description)),
  ]);
  return [`## ${name}`, prose(description), table(["Member", "Summary"], rows), ...members.flatMap(memberBlocks)];
}

function memberBlocks(member: MemberInfo): string[] {
  const { name, kind, description, params, result, examples } = member;
  const rows = params.map((param) => [
    code(param.name + (param.optional ? "?" : "")),
    code(typeText(param.schema)),
    prose(param.description),
  ]);
  return [
    `### ${name}`,
    fenced("ts", signatureOf(member)),
    prose(description),
    kind === "method"
      ? table(["Parameter", "Type", "Meaning"], rows)
      : `A ${params.length > 0 ? "" : "read-only "}property.`,
    result?.description ? `Returns: ${prose(result.description)}` : "",
    examples.length > 0 ? fenced("sh", examples.join("\n")) : "",
  ];
}

function typeBlocks(name: string, schema: Schema): string[] {
  const { description = "", properties, required = [], minimum, maximum } = schema;
  const rows = Object.entries(properties ?? {}).map(([field, type]) => [
    code(field + (required.includes(field) ? "" : "?")),
    code(typeText(type)),
    prose(type.description ?? ""),
  ]);
  const range = minimum === undefined || maximum === undefined ? "" : ` From ${minimum} to ${maximum}.`;
  const form = properties
    ? table(["Field", "Type", "Meaning"], rows)
    : `Sent as ${code(typeText({ ...schema, title: undefined }))}.${range}`;
  return [`### ${name}`, prose(description), form];
}

function enumBlocks({ name, description, members }: EnumInfo): string[] {
  const rows = members.map((one) => [code(one.name), code(JSON.stringify(one.value)), prose(one.description)]);
  return [`### ${name}`, prose(description), table(["Name", "Value", "Meaning"], rows)];
}

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|").replace(/\n+/g, " ")).join(" | ")} |`;
  return rows.length === 0 ? "" : [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

/** A doc comment is Markdown, but never HTML. */
function prose(text: string): string {
  return text.replace(/(`[^`]*`)|</g, (_, span: string | undefined) => span ?? "&lt;");
}

function code(text: string): string {
  return `\`${text}\``;
}

function fenced(language: string, text: string): string {
  return `\`\`\`${language}\n${text}\n\`\`\``;
}
