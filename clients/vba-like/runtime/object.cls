' An object of any class, whose members are called by name. Each generated class keeps one of these inside.

' These are the runtime's. The id is empty until the object has been created.
Public UsefulId As String
Public UsefulSession As String
Public UsefulClass As String
Public UsefulRevision As String
' The name under which the members of a Global class are called, with no reference.
Public UsefulGlobalName As String
' Marks the subscriptions that were made through this object, and end with it. 0 until there is one.
Public UsefulOwner As Long

' For the runtime. As a function it would keep this object for ever, since LibreOffice keeps a function's latest result.
Public Sub UsefulGetTarget(Target As Variant)
    Set Target = Me
    If UsefulClass <> "" Then UsefulForgetMe
End Sub

' Each UsefulObject stands for one sending of its reference, and gives that one back.
Private Sub Class_Terminate()
    If UsefulId = "" Then Exit Sub
    ' Any On Error would wipe the error that the caller is about to read. So the release waits for the next call.
    If Err.Number <> 0 Then
        UsefulLetGo UsefulId, UsefulSession, UsefulOwner, False
        Exit Sub
    End If
    On Error Resume Next
    UsefulLetGo UsefulId, UsefulSession, UsefulOwner, True
    On Error GoTo 0
End Sub
