import type { TypeLibrary } from "../../typelib/model.js";
import { banner, type Files } from "../text.js";
import { makerCode } from "./maker-class.js";
import { type BasicLibrary, basicLibrary } from "./model.js";
import { CORE, joined, type ReadRuntime, titled, versionPart, withPrivatePrefix } from "./runtime.js";
import { comment, withCrlf } from "./syntax.js";
import { byNameCode, classCode, type Host } from "./vba-class.js";
import { CELLS_BY_NAME, functionsCode, makerFunctionCode } from "./vba-functions.js";

// Office and LibreOffice get the same modules under different headers. UsefulTransport has other code, and only Office's
// classes have Event and Implements.

interface Module {
  name: string;
  /** A private module's procedures are left out of Excel's list of functions. */
  kind: "class" | "public" | "private";
  description: string;
  code: string;
}

const HOST_PARTS = {
  office: { transport: ["windows.bas", "office.bas"], events: "with-events.cls" },
  libreoffice: { transport: ["uno-socket.bas", "libreoffice.bas"], events: "without-events.cls" },
};

export function vbaClient(library: TypeLibrary, read: ReadRuntime): Files {
  const relay: Module = { name: "UsefulRelay", kind: "class", ...titled(read("hosts/relay.cls")) };
  return vbaFiles(library, [...clientModules(library, read, "office"), relay]);
}

export function libreOfficeClient(library: TypeLibrary, read: ReadRuntime): Files {
  return libreOfficeFiles(library, clientModules(library, read, "libreoffice"));
}

/** A component's own modules, which go beside the client's. */
export function vbaComponent(library: TypeLibrary): Files {
  return vbaFiles(library, componentModules(library, "office"));
}

/** A component's own modules, which go beside the client's. */
export function libreOfficeComponent(library: TypeLibrary): Files {
  return libreOfficeFiles(library, componentModules(library, "libreoffice"));
}

function vbaFiles(library: TypeLibrary, modules: Module[]): Files {
  const files = modules.map(({ name, kind, ...module }) => {
    const named = `Attribute VB_Name = "${name}"`;
    const settings = ["GlobalNameSpace", "Creatable", "PredeclaredId", "Exposed"].map(
      (one) => `Attribute VB_${one} = False`,
    );
    const head =
      kind === "class" ? ["VERSION 1.0 CLASS", "BEGIN", "  MultiUse = -1  'True", "END", named, ...settings] : [named];
    const options = kind === "private" ? ["Option Private Module"] : [];
    const text = `${head.join("\n")}\n${body(library, options, module)}`;
    return [`${name}.${kind === "class" ? "cls" : "bas"}`, withCrlf(text)] as const;
  });
  return Object.fromEntries(files);
}

function libreOfficeFiles(library: TypeLibrary, modules: Module[]): Files {
  const files = modules.map(({ name, kind, ...module }) => {
    const options = ["Option VBASupport 1", ...(kind === "class" ? ["Option ClassModule"] : [])];
    return [`${name}.bas`, withCrlf(body(library, options, module).replace(/^Attribute .*\n/gm, ""))] as const;
  });
  return Object.fromEntries(files);
}

function body(library: TypeLibrary, options: string[], module: Pick<Module, "description" | "code">): string {
  const top = comment(`${banner(library)}\n\n${module.description}`);
  return `${top}${[...options, "Option Explicit"].join("\n")}\n\n${module.code}`;
}

function libraryModules(basic: BasicLibrary, host: Host, ownFunctions: string): Module[] {
  return [
    ...basic.classes.map((owner): Module => ({
      name: owner.name,
      kind: "class",
      description: owner.info.description,
      code: classCode(owner, basic, host),
    })),
    { name: basic.makerClass, kind: "class", ...makerCode(basic) },
    {
      name: basic.functionsModule,
      kind: "public",
      description: "Constants and cell functions.",
      code: functionsCode(basic, ownFunctions),
    },
  ];
}

function componentModules(library: TypeLibrary, host: Host): Module[] {
  const basic = basicLibrary(library);
  return libraryModules(basic, host, makerFunctionCode(basic));
}

function clientModules(library: TypeLibrary, read: ReadRuntime, host: Host): Module[] {
  const { transport, events } = HOST_PARTS[host];
  const object = titled(read("object.cls"));
  const parts = [`' Calls by name.\n\n${byNameCode()}`, `' The reference.\n\n${object.code}`, read(`hosts/${events}`)];
  return [
    ...libraryModules(basicLibrary(library), host, CELLS_BY_NAME),
    { name: "UsefulObject", kind: "class", description: object.description, code: joined(parts) },
    { name: "UsefulRecord", kind: "class", ...titled(read("record.cls")) },
    {
      name: "UsefulRuntime",
      kind: "private",
      description: "Makes the calls. It is the same in Office and in LibreOffice.",
      code: withPrivatePrefix(joined([...["cells.bas", ...CORE].map(read), versionPart(library)])),
    },
    {
      name: "UsefulTransport",
      kind: "private",
      description: "All that differs between hosts: HTTP, files, programs and cells.",
      code: withPrivatePrefix(joined([...transport, "classes.bas"].map((name) => read(`hosts/${name}`)))),
    },
  ];
}
