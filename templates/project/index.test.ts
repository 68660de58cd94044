// Run with: useful test
import assert from "node:assert/strict";
import { test } from "node:test";
import { Basket, __Name__Error } from "./index.js";

test("the total follows the lines", () => {
  const basket = new Basket();
  basket.Add("tea", 2).Amount = 5;
  basket.Add("milk");
  assert.equal(basket.Total, 6);
});

test("each change raises Changed", () => {
  const basket = new Basket();
  const totals: number[] = [];
  basket.Changed.on((total) => totals.push(total));
  basket.Add("tea", 2).Amount = 5;
  assert.deepEqual(totals, [2, 5]);
});

test("an amount below 0 is refused", () => {
  const basket = new Basket();
  assert.throws(() => basket.Add("tea", -1), { code: __Name__Error.BadAmount });
  assert.equal(basket.Lines.Count, 0);
});
