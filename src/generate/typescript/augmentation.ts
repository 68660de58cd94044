import { isCreatable, isGlobal, isRoot, progId } from "../../typelib/names.js";
import { fieldName } from "../../typelib/type-text.js";
import { block } from "./syntax.js";
import type { TypeWriter } from "./types.js";

/**
 * Tells the client's module what `CreateObject` and `component` give for this library. The library's types are named
 * outside the `declare module`, since that module's own exports would hide them there.
 */
export function augmentation(types: TypeWriter, module: string): string[] {
  const { library } = types;
  const [classesName, exportsName] = [types.claim(`ClassesOf${library.name}`), types.claim(`ExportsOf${library.name}`)];
  const creatable = library.classes.filter((one) => isCreatable(one) && !isRoot(library, one));
  const classes = creatable.map((one) => `${JSON.stringify(progId(library, one))}: ${types.nameOf(one.name)};`);
  const exported = [
    ...library.enums.map(({ name }) => `readonly ${fieldName(name)}: typeof ${types.nameOf(name)};`),
    ...creatable.filter(isGlobal).map(({ name }) => `readonly ${fieldName(name)}: ${types.nameOf(name)};`),
  ];
  const additions = [
    `interface CreatableClasses extends ${classesName} {}`,
    `interface Components ${block([`${fieldName(library.name)}: ${exportsName};`])}`,
  ];
  return [
    `interface ${classesName} ${block(classes)}`,
    `interface ${exportsName} ${block(exported)}`,
    `declare module ${JSON.stringify(module)} ${block(additions)}`,
  ];
}
