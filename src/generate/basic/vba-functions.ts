import { indent } from "../text.js";
import { type BasicEnum, type BasicLibrary, type BasicMember, makerFunction, memberComment } from "./model.js";
import { comment, description, listed, stringLiteral } from "./syntax.js";
import { isLong } from "./types.js";
import { declared } from "./vba-class.js";

/** The cell functions that only the base client has. */
export const CELLS_BY_NAME = `' Calls a member that changes nothing, by its name. Given ranges, it returns an array.
Public Function UsefulCall(ByVal Member As Variant, ParamArray Arguments() As Variant) As Variant
Attribute UsefulCall.VB_Description = "Calls a member that changes nothing, by its name. Given ranges, it returns an array."
    Dim UsefulForward As Variant
    UsefulForward = Arguments
    UsefulCall = UsefulCells(Member, UsefulForward)
End Function

' Says why the latest cell failed. Given the arguments of UsefulCall, it says why that call fails.
Public Function UsefulError(ParamArray Arguments() As Variant) As String
Attribute UsefulError.VB_Description = "Says why the latest cell failed. Given the arguments of UsefulCall, it says why that call fails."
    Dim UsefulForward As Variant
    UsefulForward = Arguments
    UsefulError = UsefulCellsFailure(UsefulForward)
End Function`;

/** The standard module that holds a library's constants and cell functions, with `own` between them. */
export function functionsCode({ enums, classes }: BasicLibrary, own: string): string {
  const members = classes.flatMap((owner) => owner.members);
  return [...enums.map(enumCode), ...enums.flatMap(textFunctions), own, ...members.flatMap(cellFunction)].join("\n\n");
}

export function makerFunctionCode({ info, makerClass }: BasicLibrary): string {
  const name = makerFunction(info);
  return `' For the runtime, which finds it by its name.
Public Function ${name}() As Object
    Set ${name} = New ${makerClass}
End Function`;
}

function enumCode({ name, description: about, members }: BasicEnum): string {
  if (members.length > 0 && members.every(({ value }) => isLong(value))) {
    const lines = members.map((one) => `${comment(one.description)}${one.name} = ${one.value}`);
    return `${comment(about)}Public Enum ${name}\n${indent(lines.join("\n"))}\nEnd Enum`;
  }
  return constants({ name, description: about, members }, "Public Const");
}

/** Only Longs make an Enum. */
export function constants({ description: about, members }: BasicEnum, keyword: string): string {
  const lines = members.filter(isConstant).map(({ name, description, value }) => {
    return `${comment(description)}${keyword} ${name} = ${typeof value === "number" ? value : stringLiteral(value)}`;
  });
  return (comment(about) + lines.join("\n")).trimEnd();
}

function isConstant({ value }: BasicEnum["members"][number]): boolean {
  return /^[ -~]{0,400}$/.test(String(value));
}

/** Text that an ASCII file cannot hold as a constant comes from a function. */
export function textFunctions({ members }: BasicEnum): string[] {
  return members
    .filter((member) => !isConstant(member))
    .map(({ name, description, value }) => {
      const parts = String(value).match(/[^]{1,40}/g) ?? [];
      const lines = parts.map((part) => `    ${name} = ${name} & ${stringLiteral(part)}`);
      return `${comment(description)}Public Function ${name}() As String\n${lines.join("\n")}\nEnd Function`;
    });
}

/** Its parameters are Variants, since each can be a range. */
function cellFunction(member: BasicMember): string[] {
  const { cellFunction: name, method, info } = member;
  if (!name) return [];
  const params = member.params.map((param) => ({ ...param, type: "Variant" }));
  const lines = [
    memberComment(member) + listed(`Public Function ${name}(`, declared(params), ") As Variant"),
    `Attribute ${name}.VB_Description = ${description(info.description)}`,
    indent(
      listed(
        `${name} = UsefulCells(${stringLiteral(method)}, Array(`,
        params.map((param) => param.name),
        "))",
      ),
    ),
    "End Function",
  ];
  return [lines.join("\n")];
}
