import { inspect } from "node:util";
import { ErrorCode, quote, UsefulError } from "../../base/errors.js";
import type { WireReference } from "../../base/wire-types.js";
import type { ClassInfo, TypeLibrary } from "../../typelib/model.js";
import { progId, sameName, suggestion } from "../../typelib/names.js";
import type { Params } from "../channel.js";
import type { RemoteObject, SubscribeOptions, Subscription } from "../object-types.js";
import { type Signature, signatureFor } from "../wire-values.js";
import type { Listener } from "./subscriptions.js";

export interface RemoteClass {
  library: TypeLibrary;
  owner: ClassInfo;
}

/** The way to one object in the server: a reference, or the name of a global class. */
export interface Target {
  readonly remoteClass: RemoteClass;
  /** With no signature, the member is unknown here, and the server answers for it. */
  invoke(member: string, signature: Signature | undefined, params: Params): Promise<unknown>;
  subscribe(listener: Listener): Promise<Subscription>;
  release(wait: boolean): Promise<void>;
  toWire(): WireReference;
}

/** Stands in this program for an object in the server. A class that is built from the type library adds the members. */
export class StandIn implements RemoteObject {
  readonly #target: Target;

  constructor(target: Target) {
    this.#target = target;
  }

  static targetOf(this: void, object: StandIn): Target {
    return object.#target;
  }

  call(name: string, params: Params = []): Promise<unknown> {
    const { library, owner } = this.#target.remoteClass;
    const member = owner.members.find((one) => sameName(one.name, name));
    return this.#target.invoke(name, member && signatureFor(member, library.types), params);
  }

  async set(name: string, value: unknown): Promise<void> {
    if (typeof name !== "string") throw new TypeError('Name the property, as in: await line.set("Quantity", 2)');
    const { library, owner } = this.#target.remoteClass;
    const properties = owner.members.filter(({ kind }) => kind === "property");
    const property = this.#named(name, properties, "property", ErrorCode.MethodNotFound);
    const signature = signatureFor(property, library.types);
    // The answer is converted too, since the references in it count.
    await this.#target.invoke(property.name, signature, [value]);
  }

  async on(name: string, callback: Listener["callback"], options: SubscribeOptions = {}): Promise<Subscription> {
    const event = this.#named(name, this.#target.remoteClass.owner.events, "event", ErrorCode.InvalidParams);
    if (typeof callback !== "function") {
      throw new UsefulError(ErrorCode.InvalidParams, `The listener to ${event.name} must be a function.`);
    }
    return this.#target.subscribe({ event, callback, options });
  }

  release(): Promise<void> {
    return this.#target.release(true);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.release();
  }

  [Symbol.dispose](): void {
    void this.#target.release(false);
  }

  /** This is how it gets into a request, however deep in the arguments. */
  toJSON(): WireReference {
    return this.#target.toWire();
  }

  [inspect.custom](): string {
    return `[${this.#className}]`;
  }

  get #className(): string {
    const { library, owner } = this.#target.remoteClass;
    return progId(library, owner);
  }

  #named<T extends { name: string }>(name: string, among: T[], kind: string, code: ErrorCode): T {
    const found = among.find((one) => sameName(one.name, name));
    if (found) return found;
    const names = among.map((one) => one.name);
    throw new UsefulError(code, `${this.#className} has no ${kind} ${quote(name)}.${suggestion(name, names)}`);
  }
}
