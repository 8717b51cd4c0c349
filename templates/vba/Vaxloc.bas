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

Public Sub VaxlocHandouts()
    VaxlocRun "import vaxloc.excel.buttons; vaxloc.excel.buttons.handouts()"
End Sub

Public Sub VaxlocKeepPlan()
    VaxlocRun "import vaxloc.excel.buttons; vaxloc.excel.buttons.keep_plan()"
End Sub

Private Sub VaxlocRun(pythonCommand As String)
    Static isRunning As Boolean
    Dim trouble As String

    If isRunning Then
        MsgBox "vaxloc is still working on this workbook. The status bar shows how far it is.", vbInformation, "vaxloc"
        Exit Sub
    End If
    isRunning = True
    On Error Resume Next
    If Left(Application.OperatingSystem, 7) = "Windows" Then
        trouble = VaxlocRunOnWindows(pythonCommand)
    Else
        RunPython pythonCommand
    End If
    If Err.Number <> 0 Then trouble = VaxlocAdvice(Err.Number, Err.Description)
    On Error GoTo 0
    isRunning = False
    If trouble <> "" Then MsgBox trouble, vbExclamation, "vaxloc"
End Sub

' Returns what went wrong, if anything.
Private Function VaxlocRunOnWindows(pythonCommand As String) As String
    Dim python As String
    Dim trouble As String
    Dim calculationBefore As Long
    Dim eventsBefore As Boolean

    python = VaxlocFindPython()
    If python = "" Then
        VaxlocRunOnWindows = "vaxloc was not found on this computer." & vbNewLine & vbNewLine & _
            "If you have its portable folder, or have moved that, double-click vaxloc.exe in it once. " & _
            "If it was installed with pip, run ""vaxloc buttons"" in a terminal once. Then click again."
        Exit Function
    End If
    On Error Resume Next
    calculationBefore = Application.Calculation
    eventsBefore = Application.EnableEvents
    Err.Clear
    ' This is what RunPython calls, but with this computer's Python, never through a UDF server, and with the
    ' workbook's folder off Python's path.
    ExecuteWindows False, pythonCommand, python, "false"
    If Err.Number <> 0 Then trouble = VaxlocAdvice(Err.Number, Err.Description)
    ' Windows waits for Python, so this also tidies up after one that was killed.
    Application.Calculation = calculationBefore
    Application.EnableEvents = eventsBefore
    Application.ScreenUpdating = True
    Application.StatusBar = False
    Err.Clear
    VaxlocRunOnWindows = trouble
End Function

' This user's own vaxloc; else the one that made the workbook; else the portable folder that it lies in.
Private Function VaxlocFindPython() As String
    Dim places(2) As String
    Dim at As Long

    On Error Resume Next
    places(0) = WScript().RegRead("HKEY_CURRENT_USER\Software\vaxloc\Python")
    places(1) = GetConfig("INTERPRETER_WIN", "", "sheet")
    places(2) = ThisWorkbook.Path & Application.PathSeparator & "program" & Application.PathSeparator & "python.exe"
    Err.Clear
    For at = 0 To 2
        If places(at) = "python" Or places(at) = "pythonw" Or VaxlocIsFile(places(at)) Then
            VaxlocFindPython = places(at)
            Exit Function
        End If
    Next at
End Function

Private Function VaxlocIsFile(path As String) As Boolean
    On Error Resume Next
    If path <> "" And InStr(path, "://") = 0 Then VaxlocIsFile = ((GetAttr(path) And vbDirectory) = 0)
    Err.Clear
End Function

Private Function VaxlocAdvice(ByVal errorNumber As Long, ByVal errorText As String) As String
    Dim advice As String

    ' Permission denied, no object, access denied and blocked by group policy.
    If errorNumber = 70 Or errorNumber = 429 Or errorNumber = &H80070005 Or errorNumber = &H800704EC Then
        advice = "This computer's security settings forbid Excel to start programs, which only your IT department " & _
            "can change. To solve without the buttons, save and close this workbook, and drop it on vaxloc.exe " & _
            "or run in a terminal:" & vbNewLine & "vaxloc solve """ & ThisWorkbook.Name & """"
    Else
        advice = "To see what is missing, run in a terminal:" & vbNewLine & "vaxloc doctor """ & ThisWorkbook.Name & """"
    End If
    VaxlocAdvice = "Excel could not start Python: " & errorText & vbNewLine & vbNewLine & advice
End Function
