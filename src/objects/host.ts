import type { Environment } from "../base/caller-desktop.js";
import type { DialogView } from "../base/dialog-views.js";
import type { AnyObject } from "../base/wire-types.js";

/** What the server gives the object that it makes for a session. */
export interface Host {
  /** The session ends with its one request, as that of `useful call` does. */
  readonly isOneRequest: boolean;
  /** The variables that name the caller's display. */
  desktop(): Environment;
  createObject(progId: string): Promise<AnyObject>;
  showDialog(view: DialogView): Dialog;
  log(event: string, details: Record<string, string | number | boolean>): void;
}

export interface Dialog {
  /** Resolves once it is on the screen, with nothing, or else with the reason why it cannot be. */
  readonly failure: Promise<string | undefined>;
  /** The index of the button that was pressed, null once it is closed without one, or "lost" when its browser crashed. */
  readonly reply: Promise<number | null | "lost">;
  close(): void;
}
