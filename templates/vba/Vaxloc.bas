Attribute VB_Name = "Vaxloc"
' The buttons of a vaxloc plan. Each one asks xlwings to run a Python function.
' "vaxloc buttons" restores the procedures whose names begin with Vaxloc, and leaves all others alone.
Option Explicit

Public Sub VaxlocSolve()
    VaxlocRun "import vaxloc.excel.buttons; vaxloc.excel.buttons.solve()"
End Sub

Public Sub VaxlocCheck()
    VaxlocRun "import vaxloc.excel.buttons; vaxloc.excel.buttons.check()"
End Sub

Public Sub VaxlocOpenReport()
    VaxlocRun "import vaxloc.excel.buttons; vaxloc.excel.buttons.open_report()"
End Sub

Public Sub VaxlocEmailReport()
    VaxlocRun "import vaxloc.excel.buttons; vaxloc.excel.buttons.email_report()"
End Sub

Private Sub VaxlocRun(pythonCommand As String)
    Static isRunning As Boolean
    Dim onWindows As Boolean
    Dim noPython As Boolean
    Dim trouble As String
    Dim calculationBefore As Long
    Dim eventsBefore As Boolean

    If isRunning Then
        MsgBox "vaxloc is still working on this workbook. The status bar shows how far it is.", vbInformation, "vaxloc"
        Exit Sub
    End If
    onWindows = (Left(Application.OperatingSystem, 7) = "Windows")
    If onWindows Then noPython = VaxlocPythonIsMissing()
    If noPython Then
        trouble = "The buttons are not set up for this computer."
    Else
        isRunning = True
        On Error Resume Next
        calculationBefore = Application.Calculation
        eventsBefore = Application.EnableEvents
        Err.Clear
        RunPython pythonCommand
        If Err.Number <> 0 Then trouble = "Excel could not start Python: " & Err.Description
        ' Windows waits for Python, so this also tidies up after one that was killed. A Mac does not wait.
        If onWindows Then
            Application.Calculation = calculationBefore
            Application.EnableEvents = eventsBefore
            Application.ScreenUpdating = True
            Application.StatusBar = False
        End If
        On Error GoTo 0
        isRunning = False
    End If
    If trouble <> "" Then
        MsgBox trouble & vbNewLine & vbNewLine & "Close this workbook, and run in a terminal:" & vbNewLine & _
            "vaxloc buttons """ & ThisWorkbook.Name & """" & vbNewLine & vbNewLine & _
            "If that does not help, ""vaxloc doctor"" says what is missing.", vbExclamation, "vaxloc"
    End If
End Sub

Private Function VaxlocPythonIsMissing() As Boolean
    Dim config As Object
    Dim interpreter As String
    Dim rowNumber As Long

    On Error GoTo CannotTell
    Set config = ThisWorkbook.Worksheets("xlwings.conf")
    For rowNumber = 1 To 50
        If UCase(config.Cells(rowNumber, 1).Value) = "INTERPRETER_WIN" Then interpreter = config.Cells(rowNumber, 2).Value
    Next rowNumber
    If interpreter = "" Then
        VaxlocPythonIsMissing = True
    ElseIf interpreter <> "python" And interpreter <> "pythonw" And InStr(interpreter, "%") = 0 Then
        VaxlocPythonIsMissing = (Dir(interpreter) = "")
    End If
CannotTell:
End Function
