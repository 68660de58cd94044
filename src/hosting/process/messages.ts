// The server and a component's process exchange lines of JSON over two pipes.
import type { Readable } from "node:stream";
import type { TypeLibrary } from "../../typelib/model.js";
import type { Encoded, Request } from "../requests.js";

/** Not the standard streams, which are the component's own. */
export const REQUEST_PIPE = 3;
export const ANSWER_PIPE = 4;

/** The first line. */
export interface Start {
  library: TypeLibrary;
  code: string;
  folder: string;
  memoryMB: number;
}

export type ToProcess = { id: number; request: Request } | { cancel: number } | { ping: true };

export interface Failure {
  code: number;
  message: string;
  name: string;
}

export type FromProcess =
  | { id: number; result: Encoded }
  | { id: number; error: Failure }
  | { subscription: number; args: Encoded }
  | { pong: true }
  /** The process ends, and this is why. */
  | { fatal: string };

/** What the watchdog writes to standard error before it ends the process. V8's own last words hold it too. */
export const OUT_OF_MEMORY = "out of memory";

/** Not `readline`, which also splits at U+2028, and searches a long line anew with each chunk. */
export function readLines(stream: Readable, onLine: (line: string) => void): void {
  let partial = "";
  stream.setEncoding("utf8").on("data", (chunk: string) => {
    let start = 0;
    for (let end = chunk.indexOf("\n"); end >= 0; end = chunk.indexOf("\n", start)) {
      const line = partial + chunk.slice(start, end);
      partial = "";
      start = end + 1;
      onLine(line);
    }
    partial += chunk.slice(start);
  });
}
