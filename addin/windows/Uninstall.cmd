@echo off
rem The installer puts its own folder's name in place of "program" in the copy that it installs.
setlocal DisableDelayedExpansion
title Uninstall demogxl
set "here=%~dp0"
set "program=%~dp0program"
set status=2
if not exist "%program%\python.exe" goto zipped

rem Windows cannot delete a folder that is the current one.
cd /d "%SystemRoot%"
"%program%\python.exe" -m demogxl.hosts.windows uninstall
set status=%errorlevel%
if not %status%==77 goto end

rem The add-ins are gone. What is left is the Python that has just run, and this file.
rd /s /q "%program%" 2>nul
if exist "%program%" timeout /t 5 >nul
if exist "%program%" rd /s /q "%program%"
if exist "%program%" goto locked
echo demogxl is removed. Your workbooks are where you saved them.
echo.
pause
rem One line, as this file is gone after it. It moves out first, in case its deletion has to wait.
set "aside=%here%..\demogxl-uninstall.tmp"
move /y "%here%Uninstall.cmd" "%aside%" >nul & del "%aside%" & rd "%here%." 2>nul & exit 0

:locked
set status=2
echo The add-ins are removed, but some files are in use. Restart the computer, and delete this folder:
echo "%here%"
goto end

:zipped
echo Nothing was changed, because the zip file has not been extracted.
echo Choose "Uninstall demogxl" in the Start menu.

:end
echo.
pause
exit /b %status%
