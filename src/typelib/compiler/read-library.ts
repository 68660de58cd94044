import ts from "typescript";
import { ErrorCode, UsefulError } from "../../base/errors.js";
import { type ClassInfo, type EnumInfo, INSTANCING, type TypeLibrary } from "../model.js";
import { DocComment } from "./doc-comment.js";
import { checkDistinct, MemberReader } from "./member-reader.js";
import { SchemaReader } from "./schema-reader.js";
import { problemAt, problemIn } from "./source-problem.js";

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Node16,
  lib: ["lib.esnext.d.ts"],
  types: ["node"],
  strict: true,
  resolveJsonModule: true,
  skipLibCheck: true,
  noEmit: true,
};

/** Describes the classes and enums that a TypeScript file exports. Nothing else in it can be reached by a caller. */
export function readLibrary(
  entry: string,
  identity: Pick<TypeLibrary, "name" | "version" | "description">,
): TypeLibrary {
  const program = ts.createProgram([entry], OPTIONS);
  const checker = program.getTypeChecker();
  const file = program.getSourceFile(entry);
  const module = file && checker.getSymbolAtLocation(file);
  if (!module) throw new UsefulError(ErrorCode.FileNotFound, `${entry} does not exist or exports nothing.`);
  checkCompiles(program);

  const exported = checker
    .getExportsOfModule(module)
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .filter((symbol) => symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Enum))
    .filter((symbol) => !new DocComment(symbol, checker).has("internal"));
  checkDistinct(exported);
  const schemas = new SchemaReader(checker);
  const members = new MemberReader(checker, schemas);
  const classes = exported.filter((symbol) => symbol.flags & ts.SymbolFlags.Class);
  const enums = exported.filter((symbol) => symbol.flags & ts.SymbolFlags.Enum);
  return {
    format: 1,
    ...identity,
    classes: classes.map((symbol) => classOf(symbol, checker, members)),
    enums: enums.map((symbol) => enumOf(symbol, checker)),
    types: schemas.types,
  };
}

/** A type that does not compile would be read as `any`, and its arguments would go unchecked. */
function checkCompiles(program: ts.Program): void {
  const [first] = [...program.getSyntacticDiagnostics(), ...program.getSemanticDiagnostics()];
  if (first?.file)
    throw problemIn(first.file, first.start ?? 0, ts.flattenDiagnosticMessageText(first.messageText, " "));
}

function classOf(symbol: ts.Symbol, checker: ts.TypeChecker, members: MemberReader): ClassInfo {
  const doc = new DocComment(symbol, checker);
  const [tag = "MultiUse"] = doc.all("instancing");
  const instancing = INSTANCING.find((value) => value === tag);
  if (!instancing) {
    throw problemAt(symbol.valueDeclaration as ts.Node, `@instancing ${tag} is not one of ${INSTANCING.join(", ")}.`);
  }
  return { name: symbol.name, description: doc.description, instancing, implements: [], collection: false, members: members.of(symbol), events: [] };
}

function enumOf(symbol: ts.Symbol, checker: ts.TypeChecker): EnumInfo {
  const members = checker.getExportsOfModule(symbol).map((member) => {
    const node = member.valueDeclaration as ts.EnumMember;
    const value = checker.getConstantValue(node);
    if (value === undefined) throw problemAt(node, `${symbol.name}.${member.name} must have a constant value.`);
    return { name: member.name, description: new DocComment(member, checker).description, value };
  });
  return { name: symbol.name, description: new DocComment(symbol, checker).description, members };
}
