import type { ServerOptions } from "../discovery.js";

/** Where to find the server, and whom to tell of trouble. With none of these, the user's own is found or started. */
export interface ConnectOptions extends ServerOptions {
  /** Told how many events the server dropped because this program did not keep up. Defaults to a warning. */
  onEventsDropped?: (count: number) => void;
}
