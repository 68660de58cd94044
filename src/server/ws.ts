import type * as Ws from "ws";
import { once } from "../base/once.js";

/** Loaded for the first WebSocket, since that is much of the time that a start would take. */
export const ws = once(() => require("ws") as typeof Ws);
