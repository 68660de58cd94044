import { randomBytes } from "node:crypto";
import { ErrorCode, quote, UsefulError } from "../../base/errors.js";
import { limits } from "../../base/limits.js";
import type { WireReference } from "../../base/wire-types.js";
import type { Encoded, Handle, Request } from "../../hosting/requests.js";
import { mapReferences } from "../../typelib/formats.js";
import type { Schema } from "../../typelib/model.js";
import { giveBack, type Place } from "./place.js";

export interface Entry {
  readonly id: string;
  readonly place: Place;
  readonly handle: number;
  readonly className: string;
  /** How often the client has been sent it and has not released it. */
  count: number;
  /** How often its place has handed it to this session. */
  owed: number;
  /** By the event's name. */
  subscriptions?: Map<string, number>;
}

/** The references that one session holds. */
export class ObjectTable {
  /** The places that are told when the session ends, since it may have global objects there. */
  readonly visited = new Set<Place>();
  readonly #session: number;
  readonly #byId = new Map<string, Entry>();
  readonly #byHandle = new Map<Place, Map<number, Entry>>();
  /** Ids are never reused, so a stale reference cannot reach a new object, not even after a restart. */
  #prefix: string | undefined;
  #last = 0;

  constructor(session: number) {
    this.#session = session;
  }

  get size(): number {
    return this.#byId.size;
  }

  find(id: string): Entry | undefined {
    return this.#byId.get(id);
  }

  /** Fails with the reason why the object is out of reach. */
  get(id: string): Entry {
    const entry = this.#byId.get(id);
    if (entry?.place.lost) throw entry.place.lost;
    if (entry) return entry;
    if (this.#prefix && id.startsWith(this.#prefix) && Number(id.slice(this.#prefix.length)) <= this.#last) {
      throw new UsefulError(ErrorCode.ObjectReleased, `The object ${quote(id)} has been released. Get it again.`);
    }
    throw new UsefulError(
      ErrorCode.Disconnected,
      `The object ${quote(id)} is not this session's: it is another's, or its session has ended. Get it again.`,
    );
  }

  /**
   * Takes over the handles in a value, and returns it with a reference for each.
   * @param ids Gets the id of each reference.
   */
  adopt(place: Place, encoded: Encoded, schema: Schema, ids?: string[]): unknown {
    const { value, handles } = encoded;
    if (handles.length === 0) return value;
    const held = this.#byHandle.get(place) ?? new Map<number, Entry>();
    const fresh = (): number => new Set(handles.filter((handle) => !held.has(handle))).size;
    if (this.size + handles.length > limits.references && this.size + fresh() > limits.references) {
      giveBack(place, encoded);
      throw new UsefulError(
        ErrorCode.LimitExceeded,
        `The result would take this session past the limit of ${limits.references} references. Release some.`,
      );
    }
    this.#byHandle.set(place, held);
    const { name, revision, types } = place.library;
    const sent = new Set(handles);
    return mapReferences<Handle>(value, schema, types, (found): Handle | WireReference => {
      if (!sent.has(found.$object)) return found;
      const entry = held.get(found.$object) ?? this.#add(place, found, held);
      entry.count++;
      entry.owed++;
      ids?.push(entry.id);
      return { $object: entry.id, $class: `${name}.${entry.className}`, $revision: revision };
    });
  }

  /** Takes back so many of each reference, or all. Returns what the places must be asked or told, in order. */
  release(ids: Iterable<string>, counts: number[] = []): [Place, Request][] {
    const requests: [Place, Request][] = [];
    const releases = new Map<Place, Request & { op: "release" }>();
    let at = 0;
    for (const id of ids) {
      const [entry, count = Infinity] = [this.#byId.get(id), counts[at++]];
      if (!entry || (entry.count -= count) > 0) continue;
      const { place } = entry;
      this.#remove(entry);
      for (const subscription of entry.subscriptions?.values() ?? [])
        requests.push([place, unlisten(place, subscription)]);
      const release = releases.get(place) ?? { op: "release", handles: [], counts: [] };
      releases.set(place, release);
      release.handles.push(entry.handle);
      release.counts.push(entry.owed);
    }
    return [...requests, ...releases].filter(([place]) => !place.lost);
  }

  /** As `release`, where nobody waits for the dispose methods. */
  drop(ids: Iterable<string>, counts?: number[]): void {
    for (const [place, request] of this.release(ids, counts)) place.tell(request);
  }

  close(): void {
    this.drop(this.#byId.keys());
    for (const place of this.visited) place.tell({ op: "leave", session: this.#session });
  }

  #add(place: Place, { $object: handle, $class: className }: Handle, held: Map<number, Entry>): Entry {
    this.#prefix ??= `${randomBytes(5).toString("hex")}${this.#session.toString(36)}-`;
    const entry = { id: `${this.#prefix}${++this.#last}`, place, handle, className, count: 0, owed: 0 };
    this.#byId.set(entry.id, entry);
    held.set(handle, entry);
    place.references++;
    return entry;
  }

  #remove({ id, place, handle }: Entry): void {
    const held = this.#byHandle.get(place);
    this.#byId.delete(id);
    held?.delete(handle);
    if (held?.size === 0) this.#byHandle.delete(place);
    place.references--;
  }
}

/** Stops the events at once. Those on their way find no subscriber. */
export function unlisten(place: Place, subscription: number): Request {
  place.subscribers.delete(subscription);
  return { op: "unlisten", subscription };
}
