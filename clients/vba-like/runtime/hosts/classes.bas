' What VBA and LibreOffice Basic have alike, and VBScript has not.

Public Function UsefulHostJoin(Parts As Variant, ByVal Delimiter As String) As String
    UsefulHostJoin = Join(Parts, Delimiter)
End Function

Public Function UsefulHostRecord(Keys As Variant, Values As Variant) As Object
    Dim Record As UsefulRecord
    Set Record = New UsefulRecord
    Record.Fill Keys, Values
    Set UsefulHostRecord = Record
End Function

' Says whether an object is a "record", a "list" or neither. LibreOffice's TypeName knows no class of Basic's.
Public Function UsefulHostKind(ByVal Source As Object) As String
    UsefulHostKind = ""
    If Source Is Nothing Then Exit Function
    If TypeOf Source Is UsefulRecord Then
        UsefulHostKind = "record"
    ElseIf TypeOf Source Is Collection Then
        UsefulHostKind = "list"
    ElseIf TypeName(Source) = "Dictionary" Then
        UsefulHostKind = "record"
    End If
End Function

Public Sub UsefulHostCheckHandler(Handler As Variant)
    If VarType(Handler) <> vbString Then Err.Raise 13, "Useful", "The handler must be the name of a public Sub in a standard module."
End Sub
