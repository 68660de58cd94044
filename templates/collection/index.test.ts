// Run with: useful test
import assert from "node:assert/strict";
import { test } from "node:test";
import { Contacts, __Name__Error } from "./index.js";

test("a contact is found by name and by index, until it is removed", () => {
  const contacts = new Contacts();
  const ada = contacts.Add("Ada", "London");
  assert.equal(contacts.Item("ADA"), ada);
  assert.equal(contacts.Item(1), ada);
  contacts.Remove("Ada");
  assert.equal(contacts.Exists("Ada"), false);
});

test("an iterator has the contacts that fit its filter", () => {
  const contacts = new Contacts();
  contacts.Add("Ada", "London");
  const blaise = contacts.Add("Blaise", "Paris");
  assert.deepEqual([...contacts.CreateIterator({ City: "Paris" })], [blaise]);
});

test("an empty name is refused", () => {
  assert.throws(() => new Contacts().Add(" "), { code: __Name__Error.EmptyName });
});
