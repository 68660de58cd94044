import {
  type ClassInfo,
  distinctName,
  type EventInfo,
  type MemberInfo,
  type ParamInfo,
  positionalCount,
  type Schema,
} from "../../typelib/model.js";
import { isGlobal, isRoot, progId } from "../../typelib/names.js";
import { itemSchema, summaryOf } from "../../typelib/schema.js";
import { indent } from "../text.js";
import { classScope, docLines, docstring, listed, literal, paramScope, snakeName, WIDTH } from "./syntax.js";
import { classCode, type Direction, type PythonTypes, type Twin } from "./types.js";

/** How a call gives its result: at once, when awaited, or when its batch has been sent. */
type Style = Twin | "batch";

interface Member {
  name: string;
  /** For a writable property, where it cannot be assigned. */
  setter: string;
  info: MemberInfo;
}

// The runtime's late binding keeps clear of the same names.
const OF_EVERY_OBJECT = ["call", "release"];
const OF_THE_CLIENT = ["batch", "close", "component", "do_events", "progress"];

/** One class of a library, as its twins in Python. Only the root class has batches. */
export class PythonClass {
  readonly members: Member[];
  readonly isRoot: boolean;
  readonly #events: { name: string; info: EventInfo }[];
  readonly #info: ClassInfo;
  readonly #types: PythonTypes;

  constructor(info: ClassInfo, types: PythonTypes) {
    this.#info = info;
    this.#types = types;
    this.isRoot = isRoot(types.library, info);
    const scope = classScope([...OF_EVERY_OBJECT, ...(this.isRoot ? OF_THE_CLIENT : [])]);
    // Setters last, so that nothing loses its name to one.
    const members = info.members.map((one) => ({ name: scope.claim(snakeName(one.name)), info: one }));
    this.#events = info.events.map((one) => ({
      name: scope.claim(snakeName(distinctName(info, one.name))),
      info: one,
    }));
    this.members = members.map((member) => ({
      ...member,
      setter: member.info.kind === "property" ? scope.claim(`set_${member.name}`) : "",
    }));
  }

  objectCode(twin: Twin): string {
    const [info, types] = [this.#info, this.#types];
    const prefix = twin === "async" ? "Async" : "";
    const bases = types.basesOf(info).map((name) => types.className(name, twin));
    const base = bases.join(", ") || prefix + (this.isRoot ? "Client" : "RemoteObject");
    const inheritsGlobal = types.library.classes.some((one) => isGlobal(one) && info.implements.includes(one.name));
    const facts = [`_prog_id = ${literal(progId(types.library, info))}`];
    if (isGlobal(info) || inheritsGlobal) facts.push(`_is_global = ${literal(isGlobal(info))}`);
    return classCode(`class ${types.className(info.name, twin)}(${base}):`, info.description, [
      facts.join("\n"),
      this.isRoot ? batchOpener(twin) : "",
      ...(info.collection ? this.#iteration(twin) : []),
      ...this.members.flatMap((member) => this.#memberCode(member, twin)),
      ...this.#events.map(({ name, info: { name: wireName, description, params } }) => {
        const args = params.map(({ schema, optional }) => types.annotation(schema, "result", twin, optional));
        const body = `${docstring(docLines(description))}return self._event(${literal(wireName)})`;
        return `@property\ndef ${name}(self) -> ${prefix}Event[[${args.join(", ")}]]:\n${indent(body)}`;
      }),
    ]);
  }

  batchCode(): string[] {
    const members = this.members.flatMap((member) => this.#memberCode(member, "batch"));
    return [
      classCode("class _Members(Calls):", "", members),
      ...["", "Async"].map((prefix) =>
        classCode(
          `class ${prefix}ApplicationBatch(_Members, ${prefix}Batch):`,
          `Calls of \`${prefix}Application\` that are sent together.`,
          [],
        ),
      ),
    ];
  }

  #iteration(twin: Twin): string[] {
    const item = this.#types.annotation(itemSchema(this.#info), "result", twin);
    if (twin === "async") return [`def __aiter__(self) -> AsyncIterator[${item}]:\n    return self._items()`];
    return [
      `def __iter__(self) -> Iterator[${item}]:\n    return self._items()`,
      'def __len__(self) -> int:\n    return self._call("Count")',
    ];
  }

  #memberCode(member: Member, style: Style): string[] {
    const { name, setter, info } = member;
    const result = info.result ? this.#annotation(info.result.schema, "result", style) : "None";
    if (this.isRoot && info.name === "CreateObject" && style !== "batch") return creation(member, style);
    if (info.kind === "method") return [this.#function(info, name, info.params, result, style)];
    const getter = `@property\n${this.#function(info, name, [], result, style)}`;
    const setters = info.params.map((param) => {
      const code = this.#function(
        { ...info, description: "" },
        style === "sync" ? name : setter,
        [{ ...param, optional: false }],
        style === "batch" ? result : "None",
        style,
      );
      return style === "sync" ? `@${name}.setter\n${code}` : code;
    });
    return [getter, ...setters];
  }

  /** Both twins share the batch's members, so an object there has no type. */
  #annotation(schema: Schema, direction: Direction, style: Style, optional = false): string {
    return this.#types.annotation(schema, direction, style === "batch" ? undefined : style, optional);
  }

  #function(info: MemberInfo, name: string, params: ParamInfo[], result: string, style: Style): string {
    const names = paramNames(params);
    const count = positionalCount(params);
    const declared = params.map(
      ({ schema, optional }, at) =>
        `${names[at] ?? ""}: ${this.#annotation(schema, "argument", style, optional)}${at >= count ? " = None" : ""}`,
    );
    const returns = style === "batch" ? `Pending[${result}]` : result;
    const head = listed(`${style === "async" ? "async " : ""}def ${name}(`, ["self", ...declared], `) -> ${returns}:`);
    const call = `${returns === "None" ? "" : "return "}${style === "async" ? "await " : ""}self._call(`;
    const doc = style === "batch" ? docLines(summaryOf(info.description)) : manual(info, names);
    return `${head}\n${indent(docstring(doc) + listed(call, [literal(info.name), ...names], ")"))}`;
  }
}

function batchOpener(twin: Twin): string {
  const [batch, entered] = twin === "sync" ? ["ApplicationBatch", "with"] : ["AsyncApplicationBatch", "async with"];
  return `def batch(self, *, check: bool = True) -> ${batch}:
    """Collects calls in \`${entered}\`, and sends them in one round trip at its end.

    Args:
        check: False to leave a failure to that call's \`result()\`, and raise none at the end of the block.
    """
    return ${batch}(self._session, check=check)`;
}

/** `CreateObject` also takes a generated class, and then has that as its type. */
function creation({ name, info }: Member, twin: Twin): string[] {
  const [def, wait] = twin === "async" ? ["async def", "await "] : ["def", ""];
  const head = (type: string, result: string): string => `${def} ${name}(self, prog_id: ${type}) -> ${result}:`;
  const body = `${docstring(manual(info, ["prog_id"]))}return ${wait}self._call(${literal(info.name)}, prog_id)`;
  return [
    `@overload\n${head("str", "Any")} ...`,
    `@overload\n${head("type[Made]", "Made")} ...`,
    `${head("str | type[Made]", "Any")}\n${indent(body)}`,
  ];
}

export function paramNames(params: ParamInfo[]): string[] {
  const scope = paramScope();
  return params.map((param) => scope.claim(snakeName(param.name)));
}

function manual({ description, params, result }: MemberInfo, names: string[]): string[] {
  const entry = (text: string): string[] =>
    docLines(text, WIDTH - 18).map((line, at) => line && (at === 0 ? "    " : "        ") + line);
  const args = names.flatMap((name, at) =>
    params[at]?.description ? entry(`${name}: ${params[at].description}`) : [],
  );
  const sections = [
    docLines(description),
    args.length > 0 ? ["Args:", ...args] : [],
    result?.description ? ["Returns:", ...entry(result.description)] : [],
  ];
  return sections.filter((lines) => lines.length > 0).flatMap((lines, at) => (at === 0 ? lines : ["", ...lines]));
}
