' Events for WithEvents.

' Raised for each event that UsefulSubscribe has asked for. Arguments is an array from 0.
Public Event Raised(ByVal EventName As String, ByVal Arguments As Variant)

' The runtime holds the relay and not this object. A source of events does not keep its listener alive, so this can end.
Private WithEvents Relay As UsefulRelay

' For the runtime.
Public Function UsefulEventRelay() As Object
    If Relay Is Nothing Then Set Relay = New UsefulRelay
    Set UsefulEventRelay = Relay
End Function

Private Sub Relay_Fired(ByVal EventName As String, ByVal Arguments As Variant)
    RaiseEvent Raised(EventName, Arguments)
End Sub
