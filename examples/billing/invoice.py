"""Run `useful register examples/billing` first."""

import useful

app = useful.connect()
billing = app.component("Billing")

with app.create_object("Billing.Invoice") as invoice:
    invoice.customer = "Corner Shop"
    invoice.total_changed.subscribe(lambda total: print(f"Total: {total:.2f}"))
    invoice.add("Tea", 2.5, quantity=4)
    invoice.add("Milk", 1.2).quantity = 2
    for line in invoice.lines:
        print(f"{line.quantity} x {line.description}")

    receipt = invoice.issue()
    print(f"{receipt.customer} pays {billing.tax.gross(receipt.total):.2f}")
    try:
        invoice.add("Sugar", 1)
    except billing.AlreadyIssued as error:
        print(f"Error {error.code}: {error}")
