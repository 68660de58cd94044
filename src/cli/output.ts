import type * as Tty from "node:tty";
import { messageOf, systemCode } from "../base/errors.js";
import { writeAllSync } from "../base/write-all.js";

let written: Promise<unknown> = Promise.resolve();

/** A reader that has seen enough, as `head` has, is no failure, and gives false. A full disk is one. */
export function print(text: string): boolean {
  try {
    write(1, `${text}\n`);
    return true;
  } catch (error) {
    if (!["EPIPE", "EOF"].includes(systemCode(error)))
      throw new Error(`Cannot print the result: ${messageOf(error)}`, { cause: error });
    return false;
  }
}

/** A control character in a user's text must not command the terminal, nor start a line that does not look like one. */
export function printable(text: string): string {
  return text.replace(/\r\n?|[\u2028\u2029]/g, "\n").replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value ?? null, null, 2));
}

export function warn(message: string): void {
  try {
    write(2, `useful: ${message}\n`);
  } catch {
    // There is nowhere left to say it. The exit status still tells.
  }
}

export function afterOutput(next: () => void): void {
  void written.then(next);
}

/** Setting up `process.stdout` takes longer than a call does, so it is left to Windows, whose console needs it for Unicode. */
function write(descriptor: 1 | 2, text: string): void {
  if (process.platform === "win32" && (require("node:tty") as typeof Tty).isatty(descriptor)) {
    const stream = descriptor === 1 ? process.stdout : process.stderr;
    written = written.then(() => new Promise((resolve) => stream.write(text, resolve)));
    return;
  }
  writeAllSync(descriptor, text);
}
