import { ErrorCode, UsefulError } from "../../base/errors.js";
import type { WireReference } from "../../base/wire-types.js";
import { progId } from "../../typelib/names.js";
import { workingFolder } from "../caller-paths.js";
import type { Params } from "../channel.js";
import type { Subscription } from "../object-types.js";
import type { Signature } from "../wire-values.js";
import { standInFor } from "./class-builder.js";
import type { Session } from "./session.js";
import type { RemoteClass, StandIn, Target } from "./stand-in.js";
import type { Listener } from "./subscriptions.js";

const RELEASES_A_CALL = 10_000;

/** The objects that one session holds: one stand-in for each, for as long as the program can reach it. */
export class References {
  readonly #session: Session;
  readonly #byId = new Map<string, Reference>();
  readonly #registry = new FinalizationRegistry<Reference>((reference) => this.#onCollected(reference));
  readonly #collected: Reference[] = [];

  constructor(session: Session) {
    this.#session = session;
  }

  /** Counts a reference that the server has sent. */
  adopt(id: string, remoteClass: RemoteClass): StandIn {
    const known = this.#byId.get(id);
    const alive = known?.object?.deref();
    if (known && alive) {
      known.count++;
      return alive;
    }
    // One that was collected gives back its own count, in its own time.
    const reference = new Reference(id, remoteClass, this.#session);
    const object = standInFor(reference);
    reference.object = new WeakRef(object);
    this.#byId.set(id, reference);
    this.#registry.register(object, reference);
    return object;
  }

  forget(reference: Reference): void {
    reference.isReleased = true;
    if (this.#byId.get(reference.id) === reference) this.#byId.delete(reference.id);
  }

  #onCollected(reference: Reference): void {
    if (reference.isReleased) return;
    this.forget(reference);
    if (this.#collected.push(reference) === 1) setImmediate(() => this.#releaseCollected()).unref();
  }

  #releaseCollected(): void {
    while (this.#collected.length > 0) {
      const some = this.#collected.splice(-RELEASES_A_CALL);
      void this.#session.tell("rpc.release", [some.map(({ id }) => id), some.map(({ count }) => count)]);
    }
  }
}

/** It never holds its stand-in strongly, and outlives it. */
export class Reference implements Target {
  /** How often the server has sent it. Only so many are given back, so one that is on its way stays good. */
  count = 1;
  isReleased = false;
  object: WeakRef<StandIn> | undefined;
  readonly #session: Session;

  constructor(
    readonly id: string,
    readonly remoteClass: RemoteClass,
    session: Session,
  ) {
    this.#session = session;
  }

  get className(): string {
    return progId(this.remoteClass.library, this.remoteClass.owner);
  }

  invoke(member: string, signature: Signature | undefined, params: Params): Promise<unknown> {
    const obstacle = this.#obstacle(member);
    if (obstacle) return Promise.reject(obstacle);
    return this.#session.invoke(`@${this.id}.${member}`, signature, params, workingFolder);
  }

  subscribe(listener: Listener): Promise<Subscription> {
    const obstacle = this.#obstacle(listener.event.name);
    return obstacle ? Promise.reject(obstacle) : this.#session.subscriptions.add(this, listener);
  }

  async release(wait: boolean): Promise<void> {
    if (this.isReleased) return;
    const { references, subscriptions, channel } = this.#session;
    references.forget(this);
    subscriptions.removeAll(this);
    const params = [[this.id], [this.count], wait];
    if (!wait) return this.#session.tell("rpc.release", params);
    await channel.request("rpc.release", params).catch((error: unknown) => {
      // Otherwise the session has ended, which released it.
      if (channel.open) throw error;
    });
  }

  toWire(): WireReference {
    const obstacle = this.#obstacle();
    if (obstacle) throw obstacle;
    return { $object: this.id, $class: this.className };
  }

  /** A reference is its session's alone, so using one never connects again. */
  #obstacle(member?: string): UsefulError | undefined {
    if (!this.isReleased && this.#session.channel.open) return undefined;
    const [code, cause] = this.isReleased
      ? [ErrorCode.ObjectReleased, "has been released"]
      : [ErrorCode.Disconnected, "is disconnected: its session has ended"];
    const source = member && `${this.className}.${member}`;
    return new UsefulError(code, `This ${this.className} ${cause}. Get it again.`, source);
  }
}
