// The committed record of what the built-in library has promised its callers. It can only grow.
import { existsSync, readFileSync } from "node:fs";
import { breakingChanges } from "../src/typelib/compat.js";
import { parseLibrary } from "../src/typelib/library-file.js";
import type { TypeLibrary } from "../src/typelib/model.js";

export const SNAPSHOT = "api-snapshot.json";

/** Without the docs and the version, so that it changes only when the interface does. */
export function snapshotText(library: TypeLibrary): string {
  // A record's field may have one of these names, but its value is a schema.
  const isDoc = (key: string, value: unknown): boolean =>
    key === "examples" ? Array.isArray(value) : ["description", "version"].includes(key) && typeof value === "string";
  return `${JSON.stringify(library, (key, value: unknown) => (isDoc(key, value) ? undefined : value), 2)}\n`;
}

/** Why the library may not take the place of the snapshot at `path`, if it may not. */
export function snapshotRefusal(library: TypeLibrary, path: string): string | undefined {
  const changes = existsSync(path) ? breakingChanges(parseLibrary(readFileSync(path), path), library) : [];
  if (changes.length === 0) return undefined;
  return [
    `These changes would break callers of the interface in ${SNAPSHOT}:`,
    ...changes.map((line) => `  ${line}`),
    "Undo them, and add a new member instead. No file was written.",
  ].join("\n");
}
