@echo off
setlocal DisableDelayedExpansion
title Install demogxl
set status=2
if not exist "%~dp0program\python.exe" goto zipped

"%~dp0program\python.exe" -m demogxl.hosts.windows install
set status=%errorlevel%
if %status%==0 goto end
if %status%==2 goto end
echo.
echo The installer could not run to its end. It needs the 64-bit Windows 10 or later.
echo Extract the whole zip file again, and double-click Install.cmd in the new folder.
goto end

:zipped
echo Nothing was changed, because the zip file has not been extracted.
echo Right-click demogxl-windows.zip, choose "Extract All", and double-click Install.cmd in the new folder.

:end
echo.
pause
exit /b %status%
