import type { ClassInfo, TypeLibrary } from "../../typelib/model.js";
import { isCreatable } from "../../typelib/names.js";
import { element } from "../dom.js";
import { sourcesOf } from "./class-view.js";
import { createButton } from "./create-button.js";
import { linkTo } from "./doc-text.js";
import type { HeldObject, HeldObjects } from "./held-objects.js";
import { objectChoice } from "./object-choice.js";

let lastId = 0;

/** The first row of a form, which chooses the object whose member is tried. */
export class TargetField {
  readonly view: HTMLElement;
  readonly #objects: HeldObjects;
  readonly #select: HTMLSelectElement;
  readonly #problem = element("p", { id: `target-${++lastId}-problem`, className: "problem" });

  constructor(library: TypeLibrary, owner: ClassInfo, objects: HeldObjects) {
    const select = objectChoice(objects, () => objects.all().filter((held) => held.isAnyOf([owner.name], library)));
    this.#objects = objects;
    this.#select = Object.assign(select, { id: `target-${lastId}`, oninput: () => this.#complain("") });
    select.setAttribute("aria-describedby", this.#problem.id);
    const choose = ({ id }: HeldObject): void => {
      select.value = id;
      select.dispatchEvent(new Event("input", { bubbles: true }));
    };
    const wayToOne = isCreatable(owner)
      ? createButton(library, owner, objects, choose)
      : element("p", { className: "help" }, ...sourcesOf(owner, library));
    const type = element("span", { className: "type" }, linkTo(library, owner.name));
    this.view = element(
      "div",
      { className: "field" },
      element("div", { className: "name" }, element("label", { htmlFor: select.id }, "Object"), type),
      element("div", {}, select, this.#problem, wayToOne),
    );
  }

  read(): HeldObject | undefined {
    return this.#objects.find(this.#select.value);
  }

  /** Shows the problem, if there is one, and says whether the field is fine. */
  check(): boolean {
    this.#complain(this.read() ? "" : "An object is needed.");
    return this.read() !== undefined;
  }

  focus(): void {
    this.#select.focus();
  }

  #complain(problem: string): void {
    this.#problem.textContent = problem;
    this.#select.ariaInvalid = problem ? "true" : null;
  }
}
