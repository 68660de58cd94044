' Carries events from the runtime to a UsefulObject.

Public Event Fired(ByVal EventName As String, ByVal Arguments As Variant)

Public Sub Fire(ByVal EventName As String, ByVal Arguments As Variant)
    RaiseEvent Fired(EventName, Arguments)
End Sub
