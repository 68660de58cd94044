import { indent } from "../text.js";
import type { BasicEvent } from "./model.js";
import { comment, listed, stringLiteral } from "./syntax.js";

export function eventDeclaration({ name, info, params }: BasicEvent): string {
  const about = `${info.description} Ask for it with: UsefulSubscribe TheObject, "${info.name}"`;
  const declared = params.map((param) => `ByVal ${param.name} As ${param.type}`);
  return comment(about) + listed(`Public Event ${name}(`, declared, ")");
}

/** Turns the one event of the UsefulObject inside into the class's own. */
export function eventRaiser(events: BasicEvent[]): string {
  const cases = events.map(({ name, info, params }) => {
    const args = params.map((_, at) => `Arguments(${at})`);
    const raise = args.length > 0 ? listed(`RaiseEvent ${name}(`, args, ")") : `RaiseEvent ${name}`;
    return `Case ${stringLiteral(info.name)}\n${indent(raise)}`;
  });
  return `Private Sub UsefulRemote_Raised(ByVal EventName As String, ByVal Arguments As Variant)
    Select Case EventName
${indent(cases.join("\n"), 8)}
    End Select
End Sub`;
}
