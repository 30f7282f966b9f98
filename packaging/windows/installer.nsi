; A per-user installer, which needs no administrator. installers.py defines BUNDLE, ICON, OUTPUT and VERSION.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name "PowerDiv"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\PowerDiv"

!include MUI2.nsh
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\PowerDiv"
!define TYPE_KEY "Software\Classes\PowerDiv.Document"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\powerdiv-gui.exe"

; There is no page for choosing the folder, so the uninstaller only ever empties one that it made.
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running program's file cannot be deleted. Removing its libraries under it would crash it.
!macro RemoveProgram
  retry:
  ClearErrors
  Delete "$INSTDIR\powerdiv-gui.exe"
  IfErrors 0 closed
  MessageBox MB_RETRYCANCEL "Close PowerDiv, and then choose Retry." /SD IDCANCEL IDRETRY retry
  Abort
  closed:
  Delete "$INSTDIR\powerdiv.exe"
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  RMDir /r "$INSTDIR\_internal"
!macroend

!macro RefreshFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\PowerDiv.lnk" "$INSTDIR\powerdiv-gui.exe"

  WriteRegStr HKCU "Software\Classes\.powerdiv" "" "PowerDiv.Document"
  WriteRegStr HKCU "${TYPE_KEY}" "" "PowerDiv document"
  WriteRegStr HKCU "${TYPE_KEY}\DefaultIcon" "" "$INSTDIR\powerdiv-gui.exe,0"
  WriteRegStr HKCU "${TYPE_KEY}\shell\open\command" "" '"$INSTDIR\powerdiv-gui.exe" "%1"'
  !insertmacro RefreshFileTypes

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "PowerDiv"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\powerdiv-gui.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\PowerDiv.lnk"
  DeleteRegKey HKCU "Software\Classes\.powerdiv"
  DeleteRegKey HKCU "${TYPE_KEY}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshFileTypes
SectionEnd
