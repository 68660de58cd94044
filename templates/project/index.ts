// What this file exports is what callers see, and its doc comments are their help.
// After a change, run "useful register" for this folder again.
import { ComponentEvent, List, type ReadOnlyList, UsefulError } from "useful-automation";

/** The errors that __Name__ raises. */
export enum __Name__Error {
  /** An amount is below 0. */
  BadAmount = 2001,
}

/** A basket, which totals its lines. */
export class Basket {
  /** Raised when a line is added or changed. */
  readonly Changed = new ComponentEvent<[Total: number]>();

  readonly #lines = new List<Line>();

  /** The lines, in the order added. */
  get Lines(): ReadOnlyList<Line> {
    return this.#lines.ReadOnly;
  }

  /** The sum of the lines' amounts. */
  get Total(): number {
    return [...this.#lines].reduce((sum, line) => sum + line.Amount, 0);
  }

  /**
   * Adds a line, and returns it.
   * @param Name What is bought.
   * @param Amount How much of it.
   */
  Add(Name: string, Amount: number = 1): Line {
    const changed = (): void => this.Changed.raise(this.Total);
    const line = new Line(Name, Amount, changed);
    this.#lines.Add(line);
    changed();
    return line;
  }
}

/**
 * One line of a basket. Callers get it from `Add`.
 * @instancing PublicNotCreatable
 */
export class Line {
  /** What is bought. */
  readonly Name: string;

  readonly #changed: () => void;
  #amount: number;

  constructor(name: string, amount: number, changed: () => void) {
    this.Name = name;
    this.#amount = checked(amount);
    this.#changed = changed;
  }

  /** How much of it. */
  get Amount(): number {
    return this.#amount;
  }

  set Amount(amount: number) {
    this.#amount = checked(amount);
    this.#changed();
  }
}

function checked(amount: number): number {
  if (amount < 0) throw new UsefulError(__Name__Error.BadAmount, `The amount is ${amount}. Give 0 or more.`);
  return amount;
}
