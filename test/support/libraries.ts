import { createRequire } from "node:module";
import { join } from "node:path";
import { version } from "../../package.json";
import { compileValidators } from "../../src/typelib/compiler/compile-validators.js";
import { readLibrary } from "../../src/typelib/compiler/read-library.js";
import { ROOT } from "./folders.js";

const require = createRequire(import.meta.url);

export function libraryOf(path, name = "Fixture") {
  return readLibrary(path, { name, version, description: "For tests." });
}

/** Takes a class in test/fixtures down the path that the built-in objects take. */
export async function hostedFixture(name, libraryName = undefined) {
  const path = join(ROOT, "test/fixtures", `${name}.ts`);
  const library = libraryOf(path, libraryName);
  const validators = {};
  new Function("exports", "require", compileValidators(library))(validators, require);
  return { library, validators, exports: await import(path) };
}

/** The built-in objects, with the library and validators that the build made. */
export async function hostedBuiltIns() {
  return {
    library: require(join(ROOT, "dist/library.json")),
    validators: require(join(ROOT, "dist/validators.js")),
    exports: await import("../../src/objects/index.js"),
  };
}

/** With a comment that is too long for a line of any language, and holds what a source file cannot. */
export async function hostedAwkward() {
  const hosted = await hostedFixture("awkward");
  hosted.library.classes[0].members.at(-1).description =
    `${"long ".repeat(400)}${"x".repeat(2000)}\r\0\u2028\ud800 Rem`;
  return hosted;
}
