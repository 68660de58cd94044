import { element } from "../dom.js";
import type { HeldObject, HeldObjects } from "./held-objects.js";

/**
 * A list of the held objects that fit, which follows them as they come and go. Its value is an object's id.
 * @param others Options that stand first. With none, the newest object is chosen for the user.
 */
export function objectChoice(
  objects: HeldObjects,
  fitting: () => HeldObject[],
  others: [value: string, label: string][] = [],
): HTMLSelectElement {
  const select = element("select");
  let drawn: string | undefined;
  const draw = (): void => {
    const held = fitting().map(({ id, name }) => [id, name] as const);
    if (drawn === held.join()) return;
    drawn = held.join();
    const chosen = select.value;
    const options = [...others, ...held];
    if (options.length === 0) options.push(["", "The page holds none"]);
    select.replaceChildren(...options.map(([value, label]) => element("option", { value }, label)));
    const fallback = others[0] ?? options.at(-1);
    select.value = options.some(([value]) => value === chosen) ? chosen : (fallback?.[0] ?? "");
    if (select.value !== chosen) select.dispatchEvent(new Event("input", { bubbles: true }));
  };
  draw();
  objects.onChange(draw);
  return select;
}
