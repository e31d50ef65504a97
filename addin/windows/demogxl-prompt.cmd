@echo off
rem A Command Prompt in which "demogxl" works. The PATH changes in this window alone.
title demogxl prompt
set "PATH=%~dp0;%PATH%"
if /i "%CD%\"=="%~dp0" cd /d "%USERPROFILE%"
echo Try these:
echo     demogxl doctor
echo     demogxl new life-table -o life-table.xlsx
echo     demogxl --help
"%ComSpec%" /k
