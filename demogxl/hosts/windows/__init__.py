"""The installer of demogxl-windows.zip, which its own Python runs. The scripts are in addin/windows/."""
