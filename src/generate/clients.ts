import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { TypeLibrary } from "../typelib/model.js";
import { libreOfficeClient, libreOfficeComponent, vbaClient, vbaComponent } from "./basic/vba.js";
import { vbscriptClient, vbscriptComponent } from "./basic/vbscript.js";
import { pythonClient, pythonComponent } from "./python/package.js";
import type { Files } from "./text.js";
import { typescriptComponent, typescriptModule } from "./typescript.js";

/** @param clients The package's clients/ folder, which holds the written runtimes. */
type Emitter = (library: TypeLibrary, clients: string) => Files;

const basicRuntime = (clients: string) => (name: string) =>
  readFileSync(join(clients, "vba-like/runtime", name), "utf8").replaceAll("\r\n", "\n");

export const emitters = {
  python: (library, clients) => pythonClient(library, join(clients, "python")),
  vba: (library, clients) => vbaClient(library, basicRuntime(clients)),
  libreoffice: (library, clients) => libreOfficeClient(library, basicRuntime(clients)),
  vbscript: (library, clients) => vbscriptClient(library, basicRuntime(clients)),
  typescript: (library) => ({ "useful.ts": typescriptModule(library) }),
} satisfies Record<string, Emitter>;

export type Language = keyof typeof emitters;

/** The typed client of a component, which is used beside Useful's own. */
export const componentEmitters: Record<Language, Emitter> = {
  python: pythonComponent,
  vba: vbaComponent,
  libreoffice: libreOfficeComponent,
  vbscript: vbscriptComponent,
  typescript: typescriptComponent,
};
