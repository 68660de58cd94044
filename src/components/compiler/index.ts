// A bundle of its own, which only the commands that compile load.
export { breakingChanges } from "../../typelib/compat.js";
export { compileComponent } from "./compile-component.js";
export { findLibrary } from "./find-library.js";
export { runTests } from "./run-tests.js";
export { watchSources } from "./watch-sources.js";
