' This host has no WithEvents.

' For the runtime.
Public Function UsefulEventRelay() As Object
    Err.Raise 445, "Useful", "UsefulSubscribe is for WithEvents, which only Office has. Give a handler to UsefulOn."
End Function
