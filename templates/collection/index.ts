// A collection class: it keeps its list to itself, so callers get items only by its own Add.
// Rename Contact and Contacts, and give them the members that you need.
import { List, type ListFilter, type ListIterator, type Long, UsefulError } from "useful-automation";

/** The errors that __Name__ raises. */
export enum __Name__Error {
  /** A name is empty. */
  EmptyName = 2001,
}

/**
 * One contact. Callers get it from `Contacts`.
 * @instancing PublicNotCreatable
 */
export class Contact {
  /** Its key in the collection. */
  readonly Name: string;

  /** Where the contact lives. */
  City: string;

  constructor(name: string, city: string) {
    this.Name = name;
    this.City = city;
  }
}

/** Contacts in the order added, by name or by index. */
export class Contacts {
  readonly #list = new List<Contact>();

  /** The number of contacts. */
  get Count(): Long {
    return this.#list.Count;
  }

  /**
   * Adds a contact, and returns it.
   * @param Name No two contacts have the same, in any case.
   * @param City Where the contact lives.
   */
  Add(Name: string, City: string = ""): Contact {
    if (Name.trim() === "") throw new UsefulError(__Name__Error.EmptyName, "The name is empty. Give one.");
    const contact = new Contact(Name, City);
    this.#list.Add(contact, Name);
    return contact;
  }

  /**
   * Returns a contact.
   * @param Index Its name, or its index, from 1.
   * @query
   */
  Item(Index: string | Long): Contact {
    return this.#list.Item(Index);
  }

  /**
   * Says whether there is such a contact.
   * @param Index Its name, or its index, from 1.
   * @query
   */
  Exists(Index: string | Long): boolean {
    return this.#list.Exists(Index);
  }

  /**
   * Removes a contact.
   * @param Index Its name, or its index, from 1.
   */
  Remove(Index: string | Long): void {
    this.#list.Remove(Index);
  }

  /**
   * Returns contacts as an array. Clients loop over the collection with this and `Count`.
   * @param Start The index of the first, from 1.
   * @param Count How many at most. Defaults to all the rest.
   * @query
   */
  Items(Start: Long = 1, Count?: Long): Contact[] {
    return this.#list.Items(Start, Count);
  }

  /**
   * Returns a cursor over the contacts as they are now.
   * @param Filter The values that a contact's properties must have.
   */
  CreateIterator(Filter?: ListFilter<Contact>): ListIterator<Contact> {
    return this.#list.CreateIterator(Filter);
  }

  [Symbol.iterator](): Iterator<Contact> {
    return this.#list[Symbol.iterator]();
  }
}
