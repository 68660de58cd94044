import type { TypeLibrary } from "../../typelib/model.js";
import type { Connection } from "./connection.js";

const POLL_MILLISECONDS = 1000;

/** The server's libraries, kept up with `register` and `unregister` while the page can be seen. */
export class Libraries {
  all: TypeLibrary[] = [];
  readonly #connection: Connection;
  readonly #listeners: (() => void)[] = [];

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  find(name: string): TypeLibrary | undefined {
    return this.all.find((library) => library.name === name);
  }

  async refresh(): Promise<void> {
    const now = (await this.#connection.call("rpc.describe")) as TypeLibrary[];
    if (stamp(now) === stamp(this.all)) return;
    this.all = now;
    for (const listener of this.#listeners) listener();
  }

  /** Resolves when the connection ends. */
  async follow(): Promise<void> {
    let asking: Promise<unknown> | undefined;
    const timer = setInterval(() => {
      // The page reports a stopped server by itself, and any other failure is tried again.
      if (!document.hidden) asking ??= Promise.allSettled([this.refresh()]).then(() => (asking = undefined));
    }, POLL_MILLISECONDS);
    await this.#connection.closed;
    clearInterval(timer);
  }
}

function stamp(libraries: TypeLibrary[]): string {
  return libraries.map(({ name, revision }) => `${name} ${revision}`).join();
}
