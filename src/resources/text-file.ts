import { IniFile } from "../ini/ini-file.js";
import { THIS_PLATFORM } from "../ini/this-platform.js";

/** Finds the encoding as for an INI file. */
export function textOf(bytes: Buffer, encoding: string | undefined): string {
  const document = new IniFile(bytes, THIS_PLATFORM).windows(encoding);
  const text = document.codec.decode(document.raw);
  if (text === undefined) throw document.unreadable("its text");
  return text;
}
