import { fieldName } from "../../typelib/type-text.js";
import { indent } from "../text.js";

/** No parameter, constant or type can have these names in a module. */
export const KEYWORDS =
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield`.split(/\s+/);

/** Nor can a type have these. */
export const TYPE_KEYWORDS =
  "any as bigint boolean globalThis infer keyof never number object readonly string symbol undefined unique unknown".split(
    " ",
  );

export function identifier(name: string): string {
  return name.replace(/[^\p{ID_Continue}$]/gu, "_").replace(/^(?![\p{ID_Start}$_])/u, "_");
}

/** The key of a member in an interface, where a plain `new(...)` would declare a constructor. */
export function memberKey(name: string): string {
  return name === "new" ? '"new"' : fieldName(name);
}

/** The key of a value in braces, where a plain `__proto__` would set the prototype. */
export function valueKey(name: string): string {
  return name === "__proto__" ? '["__proto__"]' : fieldName(name);
}

export function comment(text: string): string {
  const lines = text
    .trim()
    .replaceAll("*/", "*\\/")
    .split(/\r\n|[\n\r\u2028\u2029]/);
  if (lines.length === 1) return lines[0] ? `/** ${lines[0]} */\n` : "";
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */\n`;
}

export function block(parts: string[], separator = "\n"): string {
  return parts.length === 0 ? "{}" : `{\n${indent(parts.join(separator), 2)}\n}`;
}
