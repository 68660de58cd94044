import { Connection } from "./client/connection.js";
import { type ConnectOptions, ensureServer } from "./client/discovery.js";
import { Application } from "./client/generated/useful.js";
import { WebSocketChannel } from "./client/websocket-channel.js";

export { ComponentEvent } from "./authoring/event.js";
export { List, type ListFilter, ReadOnlyList } from "./authoring/list.js";
export { ListIterator } from "./authoring/list-iterator.js";
export { UsefulError } from "./base/errors.js";
export type { DWord, FilePath, Long, LongPtr, Word } from "./base/wire-types.js";
export * from "./client/generated/useful.js";
export { byPositionOrName, RemoteObject } from "./client/remote-object.js";
export type { ConnectOptions };

/** Finds the user's server, or starts it, and returns its `Application` object. */
export function connect(options?: ConnectOptions): Promise<Application> {
  return connectAs(Application, options);
}

/** As `connect`, for the class in a file that `useful generate typescript` wrote. */
export async function connectAs<T>(Class: new (connection: Connection) => T, options: ConnectOptions = {}): Promise<T> {
  const connection = new Connection(
    () => ensureServer(options),
    (endpoint) => WebSocketChannel.open(endpoint),
  );
  await connection.link();
  return new Class(connection);
}
