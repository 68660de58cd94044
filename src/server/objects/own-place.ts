import { Cancellation } from "../../base/cancellation.js";
import { ObjectSpace } from "../../hosting/object-space.js";
import type { Encoded, Request } from "../../hosting/requests.js";
import type { Host } from "../../objects/host.js";
import type { TypeLibrary, Validators } from "../../typelib/model.js";
import type { Log } from "../log.js";
import type { Caller, Session } from "../session.js";
import { type CheckedLibrary, deliver, type Place } from "./place.js";

/** A type library, with the code that it describes. */
export interface HostedLibrary extends CheckedLibrary {
  /** The module that the library was read from. */
  exports: Record<string, unknown>;
}

export type SessionHost = Omit<Host, "sessionObject">;

/** The objects of the server's own library, which live in its process. */
export class OwnPlace implements Place {
  readonly library: TypeLibrary;
  readonly validators: Validators;
  readonly lost = undefined;
  readonly subscribers = new Map<number, (args: Encoded) => void>();
  references = 0;
  readonly #space: ObjectSpace<Cancellation>;
  readonly #log: Log;

  constructor({ library, validators, exports }: HostedLibrary, hostFor: (session: Session) => SessionHost, log: Log) {
    this.library = library;
    this.validators = validators;
    this.#log = log;
    this.#space = new ObjectSpace<Cancellation>(library, {
      exports,
      // Only a caller's own request makes an object.
      construct: (Class, caller) => {
        const { session } = caller as Caller;
        const sessionObject = <T>(Wanted: unknown): T => {
          const name = Object.keys(exports).find((one) => exports[one] === Wanted) ?? "";
          return this.#space.instanceOf(name, session.id, caller) as T;
        };
        return new Class({ ...hostFor(session), sessionObject } satisfies Host);
      },
      isRemote: false,
      onEvent: (subscription, args) => deliver(this, subscription, args),
    });
  }

  ask(request: Request, caller: Cancellation): Encoded | Promise<Encoded> {
    return this.#space.carryOut(request, caller);
  }

  tell(request: Request): void {
    const answer = this.#space.carryOut(request, new Cancellation());
    if (answer instanceof Promise) answer.catch((error: unknown) => this.#log.fault("dispose", error));
  }
}
