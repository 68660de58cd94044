import type { Cancellation } from "../../base/cancellation.js";
import type { UsefulError } from "../../base/errors.js";
import type { Encoded, Request } from "../../hosting/requests.js";
import type { TypeLibrary, Validators } from "../../typelib/model.js";

/** A type library, with the checks of its parameters. */
export interface CheckedLibrary {
  readonly library: TypeLibrary;
  readonly validators: Validators;
}

/** Where objects live: the server's own process, or one of a component's. */
export interface Place extends CheckedLibrary {
  /** Once set, the error of every request. */
  readonly lost: UsefulError | undefined;
  /** How many of its objects the sessions hold. The object tables keep it. */
  references: number;
  /** Who gets the events of each subscription. */
  readonly subscribers: Map<number, (args: Encoded) => void>;
  ask(request: Request, caller: Cancellation): Encoded | Promise<Encoded>;
  /** For a request whose outcome nobody waits for. It never fails. */
  tell(request: Request): void;
}

/** Gives an event to its subscriber. One that has lost its subscriber on the way must not keep its arguments alive. */
export function deliver(place: Place, subscription: number, args: Encoded): void {
  const subscriber = place.subscribers.get(subscription);
  if (subscriber) subscriber(args);
  else giveBack(place, args);
}

export function giveBack(place: Place, { handles }: Encoded): void {
  if (handles.length > 0) place.tell({ op: "release", handles, counts: [] });
}
