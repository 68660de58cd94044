import { ErrorCode, UsefulError } from "../base/errors.js";
import { fileError, nameProblem } from "../files/file-errors.js";
import { readFileContent } from "../files/read-file.js";
import { IniFile } from "../ini/ini-file.js";
import { THIS_PLATFORM } from "../ini/this-platform.js";

/** Reads a file that must be there, and explains what goes wrong in `use` too. */
export async function withFile<T>(path: string, limit: number, use: (bytes: Buffer) => T): Promise<T> {
  try {
    const problem = nameProblem(path);
    if (problem) throw problem;
    const content = await readFileContent(path, limit);
    if (!content) throw notFound(path);
    return use(content.bytes);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

export function notFound(path: string): UsefulError {
  return new UsefulError(ErrorCode.FileNotFound, `Cannot read ${path}: there is no such file.`);
}

/** Finds the encoding as for an INI file. */
export function textOf(bytes: Buffer, encoding: string | undefined): string {
  const document = new IniFile(bytes, THIS_PLATFORM).windows(encoding);
  const text = document.codec.decode(document.raw);
  if (text === undefined) throw document.unreadable("its text");
  return text;
}
