' For LibreOffice. Run "useful register examples/billing" first, and import the modules that
' "useful generate libreoffice --out DIR" and "useful generate libreoffice Billing --out DIR" write.
Option VBASupport 1
Option Explicit

Private Printed As String

Sub Main()
    MsgBox InvoiceText()
End Sub

Function InvoiceText() As String
    Dim Invoice As New BillingInvoice, Tax As New BillingTax
    Dim Milk As Object, Entry As Variant, Receipt As Object
    Printed = ""

    Invoice.Customer = "Corner Shop"
    UsefulOn Invoice, "TotalChanged", "OnTotalChanged"
    Invoice.Add "Tea", 2.5, 4
    Set Milk = Invoice.Add("Milk", 1.2)
    Milk.Quantity = 2
    For Each Entry In UsefulItems(Invoice.Lines)
        Say Entry.Quantity & " x " & Entry.Description
    Next

    Set Receipt = Invoice.Issue()
    Say Receipt.Item("Customer") & " pays " & Format(Tax.Gross(Receipt.Item("Total")), "0.00")
    On Error Resume Next
    Invoice.Add "Sugar", 1
    If Err.Number = billingErrorAlreadyIssued Then Say "Error " & Err.Number & ": " & Err.Description
    On Error GoTo 0
    InvoiceText = Printed
End Function

Sub OnTotalChanged(Total As Double)
    Say "Total: " & Format(Total, "0.00")
End Sub

Private Sub Say(ByVal Text As String)
    Printed = Printed & Text & Chr(10)
End Sub
