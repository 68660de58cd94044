import { ComponentEvent, List, type Long, type ReadOnlyList, UsefulError } from "useful-automation";

/** The errors that Billing raises. */
export enum BillingError {
  /** A quantity is below 1. */
  BadQuantity = 2001,
  /** The invoice has been issued, and cannot be changed. */
  AlreadyIssued = 2002,
}

/** How far an invoice has come. */
export enum Status {
  /** Lines can be added and changed. */
  Draft = 0,
  /** It has gone to the customer. */
  Issued = 1,
}

/** What an invoice came to when it was issued. */
export interface Receipt {
  Customer: string;
  Total: number;
  IssuedAt: Date;
}

/**
 * One line of an invoice.
 * @instancing PublicNotCreatable
 */
export class Line {
  /** What was sold. */
  readonly Description: string;

  /** The price of one. */
  readonly Price: number;

  readonly #invoice: Invoice;
  #quantity: Long;

  constructor(invoice: Invoice, description: string, price: number, quantity: Long) {
    this.#invoice = invoice;
    this.Description = description;
    this.Price = price;
    this.#quantity = checked(quantity);
  }

  /** How many were sold. */
  get Quantity(): Long {
    return this.#quantity;
  }

  set Quantity(quantity: Long) {
    this.#invoice.change(() => (this.#quantity = checked(quantity)));
  }

  /** The price of them all. */
  get Amount(): number {
    return toCents(this.Price * this.#quantity);
  }
}

/** An invoice, which totals its lines. Callers can read them, but add them only through `Add`. */
export class Invoice {
  /** Who pays. */
  Customer = "";

  /** Raised when a line is added or changed. */
  readonly TotalChanged = new ComponentEvent<[Total: number]>();

  readonly #lines = new List<Line>();
  #status = Status.Draft;

  /** The lines, by position or by description. */
  get Lines(): ReadOnlyList<Line> {
    return this.#lines.ReadOnly;
  }

  /** Whether it can still be changed. */
  get Status(): Status {
    return this.#status;
  }

  /** The sum of the lines. */
  get Total(): number {
    return toCents([...this.#lines].reduce((sum, line) => sum + line.Amount, 0));
  }

  /**
   * Adds a line, and returns it.
   * @param Description What was sold. No two lines have the same.
   * @param Price The price of one.
   * @param Quantity How many were sold.
   */
  Add(Description: string, Price: number, Quantity: Long = 1): Line {
    const line = new Line(this, Description, Price, Quantity);
    this.change(() => this.#lines.Add(line, Description));
    return line;
  }

  /** Closes the invoice to changes. */
  Issue(): Receipt {
    this.#refuseIfIssued();
    this.#status = Status.Issued;
    return { Customer: this.Customer, Total: this.Total, IssuedAt: new Date() };
  }

  /**
   * A line tells its invoice of a change through this. Callers cannot see it, like a Friend in Visual Basic.
   * @internal
   */
  change(edit: () => void): void {
    this.#refuseIfIssued();
    edit();
    this.TotalChanged.raise(this.Total);
  }

  #refuseIfIssued(): void {
    if (this.#status === Status.Draft) return;
    throw new UsefulError(BillingError.AlreadyIssued, "The invoice has been issued. Create another.");
  }
}

/**
 * The tax rate, which all callers share.
 * @instancing GlobalMultiUse
 */
export class Tax {
  /** In per cent. */
  Rate = 20;

  /**
   * Returns an amount with its tax.
   * @param Net The amount without tax.
   * @example useful call Billing.Tax.Gross 100
   * @query
   */
  Gross(Net: number): number {
    return toCents(Net * (1 + this.Rate / 100));
  }
}

function checked(quantity: Long): Long {
  if (quantity < 1) throw new UsefulError(BillingError.BadQuantity, `The quantity is ${quantity}. Give 1 or more.`);
  return quantity;
}

function toCents(amount: number): number {
  return Math.round(amount * 100) / 100;
}
