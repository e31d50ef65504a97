@"%~dp0program\python.exe" -m demogxl %*
