@echo off
rem Double-click to start Lumbung on Windows. Klik dua kali untuk menjalankan Lumbung.
setlocal DisableDelayedExpansion
title Lumbung
if not exist "%~dp0run.py" goto zipped

rem The first Python that suits. Failing that any Python, so that run.py can say what is wrong.
set "SUITS=import sys, sysconfig; sys.exit(sys.version_info < (3, 11) or sysconfig.get_platform() != 'win-amd64')"
set "LUMBUNG_PYTHON="
for %%P in ("py -3" "python" "py -3.14" "py -3.13" "py -3.12" "py -3.11") do call :try %%P "%SUITS%"
for %%P in ("py" "python") do call :try %%P "pass"
if not defined LUMBUNG_PYTHON goto missing

call %LUMBUNG_PYTHON% "%~dp0run.py" %*
if errorlevel 1 goto failed
exit /b 0

:try
if defined LUMBUNG_PYTHON exit /b
call %~1 -c %2 <nul >nul 2>nul
if "%errorlevel%"=="0" set "LUMBUNG_PYTHON=%~1"
exit /b

:zipped
echo Ekstrak dulu: klik kanan berkas ZIP, pilih "Extract All", lalu klik dua kali berkas ini di folder baru.
echo.
echo Unzip first: right-click the ZIP file, choose "Extract All", then double-click this file in the new folder.
goto failed

:missing
echo Lumbung memerlukan Python, yang gratis dan belum ada di komputer ini.
echo   1. Buka https://www.python.org/downloads/windows/
echo   2. Unduh dan jalankan "Windows installer (64-bit)" untuk Python 3.13.
echo   3. Klik dua kali berkas ini lagi.
echo.
echo Lumbung needs Python, which is free and is not on this computer yet.
echo   1. Open https://www.python.org/downloads/windows/
echo   2. Download and run the "Windows installer (64-bit)" of Python 3.13.
echo   3. Double-click this file again.

:failed
echo.
pause
exit /b 1
