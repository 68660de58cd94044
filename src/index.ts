import type { Application } from "./client/generated/useful.js";
import type { ConnectOptions } from "./client/objects/connect-options.js";

export { ComponentEvent } from "./authoring/event.js";
export { List, type ListFilter, ReadOnlyList } from "./authoring/list.js";
export { ListIterator } from "./authoring/list-iterator.js";
export { UsefulError } from "./base/errors.js";
export type { DWord, FilePath, Long, LongPtr, Word } from "./base/wire-types.js";
export * from "./client/generated/useful.js";
export type * from "./client/object-types.js";
export type { ConnectOptions };

/** Finds the user's server, or starts it, and returns its `Application` object. */
export async function connect(options: ConnectOptions = {}): Promise<Application> {
  // Loaded only now: every component imports this module, and few of them connect.
  const { openApplication } = await import("./client/objects/application.js");
  return (await openApplication(options)) as Application;
}
