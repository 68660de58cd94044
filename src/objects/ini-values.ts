import type { IniReader } from "../ini/document.js";
import type { Edit } from "../ini/edit.js";
import type { IniFile } from "../ini/ini-file.js";
import { Dialect } from "./ini-types.js";
import { storedText } from "./value-text.js";

const DELETE = "_DELETE_";

export function readerOf(file: IniFile, encoding: string | undefined, dialect: Dialect | undefined): IniReader {
  return dialect === Dialect.Npm ? file.npm(encoding) : file.windows(encoding);
}

/** What the arguments of `WriteINI` ask for. */
export function editOf(section: string, key: string, value: string | number | boolean): Edit {
  if (key === DELETE) return { kind: "delete section", section };
  if (value === DELETE) return { kind: "delete key", section, key };
  return { kind: "set", section, key, value: storedText(value) };
}
