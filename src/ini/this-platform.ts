import { EOL } from "node:os";
import { systemCodePage } from "../desktop/win32.js";
import type { Platform } from "./encoding.js";

export const THIS_PLATFORM: Platform = {
  newline: EOL,
  codePage: process.platform === "win32" ? systemCodePage : undefined,
};
