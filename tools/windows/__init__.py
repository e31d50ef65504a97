"""`python -m tools.windows -o DIR` writes demogxl-windows.zip, for a Windows that has no Python."""
