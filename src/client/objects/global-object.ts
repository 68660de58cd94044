import { ErrorCode, UsefulError } from "../../base/errors.js";
import { className, progId } from "../../typelib/names.js";
import type { Params } from "../channel.js";
import type { Subscription } from "../object-types.js";
import type { Signature } from "../wire-values.js";
import type { Sessions } from "./sessions.js";
import type { RemoteClass, StandIn, Target } from "./stand-in.js";
import type { Listener } from "./subscriptions.js";

/** The object of a global class, reached by the class's name. It holds no reference, so it outlasts a session or a crash. */
export class GlobalObject implements Target {
  readonly #sessions: Sessions;
  readonly #prefix: string;
  readonly #progId: string;

  constructor(
    readonly remoteClass: RemoteClass,
    sessions: Sessions,
  ) {
    this.#sessions = sessions;
    this.#prefix = `${className(remoteClass.library, remoteClass.owner)}.`;
    this.#progId = progId(remoteClass.library, remoteClass.owner);
  }

  invoke(member: string, signature: Signature | undefined, params: Params): Promise<unknown> {
    return this.#sessions.invoke(this.#prefix + member, signature, params);
  }

  /** Only a reference has events. The subscription holds this one, and after that it is collected. */
  async subscribe(listener: Listener): Promise<Subscription> {
    const object = (await this.#sessions.call("CreateObject", [this.#progId])) as StandIn;
    return object.on(listener.event.name, listener.callback, listener.options);
  }

  release(): Promise<void> {
    return Promise.resolve();
  }

  toWire(): never {
    throw new UsefulError(
      ErrorCode.InvalidParams,
      `This ${this.#progId} is reached by name, and cannot be passed. Pass what CreateObject("${this.#progId}") gives.`,
    );
  }
}
