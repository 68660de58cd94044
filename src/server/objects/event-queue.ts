import type { Cancellation } from "../../base/cancellation.js";
import { limits } from "../../base/limits.js";

/** The `params` of `rpc.event`. */
export interface WireEvent {
  object: string;
  event: string;
  args: unknown;
  dropped?: number;
}

export interface QueuedEvent {
  wire: WireEvent;
  size: number;
  /** Takes back the references in its arguments, which the client will never see. */
  discard: () => void;
}

/** A session's unread events. When it is full, the oldest go. */
export class EventQueue {
  /** A transport that pushes events sets it. It returns false while the client is behind, and then calls `flush`. */
  sink: ((event: WireEvent) => boolean) | undefined;
  readonly #events: QueuedEvent[] = [];
  #size = 0;
  #dropped = 0;
  #behind = false;
  #wake: (() => void) | undefined;

  push(event: QueuedEvent): void {
    const events = this.#events;
    events.push(event);
    this.#size += event.size;
    while (events.length > limits.unreadEvents || (events.length > 1 && this.#size > limits.unreadEventBytes)) {
      this.#shift().discard();
      this.#dropped++;
    }
    if (!this.#behind) this.flush();
    this.#wake?.();
  }

  /** Counts an event that could not be queued. */
  skip(): void {
    this.#dropped++;
  }

  flush(): void {
    this.#behind = false;
    while (this.sink && !this.#behind && this.#events.length > 0) this.#behind = !this.sink(this.#take());
  }

  /** Takes all the events. With none, it waits so long for the first. */
  async poll(seconds: number, caller: Cancellation): Promise<WireEvent[]> {
    if (this.#events.length === 0 && seconds > 0 && !caller.aborted) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((wake) => (timer = setTimeout((caller.onAbort = this.#wake = wake), seconds * 1000)));
      clearTimeout(timer);
      this.#wake = undefined;
    }
    // Nobody would read the answer, so the events stay for the next poll.
    return caller.aborted ? [] : Array.from({ length: this.#events.length }, () => this.#take());
  }

  #take(): WireEvent {
    const [{ wire }, dropped] = [this.#shift(), this.#dropped];
    this.#dropped = 0;
    return dropped > 0 ? { ...wire, dropped } : wire;
  }

  #shift(): QueuedEvent {
    const event = this.#events.shift() as QueuedEvent;
    this.#size -= event.size;
    return event;
  }
}
