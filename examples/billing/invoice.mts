// Run `useful register examples/billing` first. `useful generate typescript Billing` gives these objects their types.
import { connect, UsefulError } from "useful-automation";

await using app = await connect();
const billing = await app.component("Billing");

await using invoice = await app.CreateObject("Billing.Invoice");
await invoice.set("Customer", "Corner Shop");
await invoice.on("TotalChanged", (total: number) => console.log(`Total: ${total.toFixed(2)}`));
await invoice.Add({ Description: "Tea", Price: 2.5, Quantity: 4 });
await (await invoice.Add("Milk", 1.2)).set("Quantity", 2);
for await (const line of await invoice.Lines) console.log(`${await line.Quantity} x ${await line.Description}`);

const receipt = await invoice.Issue();
console.log(`${receipt.Customer} pays ${(await billing.Tax.Gross(receipt.Total)).toFixed(2)}`);
try {
  await invoice.Add("Sugar", 1);
} catch (error) {
  if (!(error instanceof UsefulError) || error.code !== billing.BillingError.AlreadyIssued) throw error;
  console.log(`Error ${error.code}: ${error.message}`);
}
