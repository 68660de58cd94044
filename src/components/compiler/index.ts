// A bundle of its own, which only the commands that compile load.
export { compileComponent } from "./compile-component.js";
export { watchSources } from "./watch-sources.js";
