"""A new Windows in a temporary folder: Wine, on a screen of its own. Nothing here waits without a limit."""

import contextlib
import os
import re
import select
import shutil
import subprocess
import time
from pathlib import Path

from tests.support import missing

USER = "José Müller & Co (HQ)"
PATIENCE = 900  # seconds for one step
_COMPILER = "x86_64-w64-mingw32-gcc"


class Wine:
    def __init__(self, folder):
        for program in ("wine", "wineserver", "Xvfb", _COMPILER):
            shutil.which(program) or missing(program)
        self.folder, self.drive = folder, folder / "prefix" / "drive_c"
        self.home = self.drive / "users" / USER
        self.processes = []
        self.variables = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder),  # or Wine links the user's Documents to the real ones
            "USER": USER,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(folder / "prefix"),
            "WINEDEBUG": "-all",
            # A crash would wait for ever in the debugger.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=",
        }

    def start(self):
        screen = self.spawn("Xvfb", "-displayfd", "1", "-nolisten", "tcp", stdout=subprocess.PIPE)
        self.variables["DISPLAY"] = f":{int(self.first_line(screen))}"
        assert self.spawn("wine", "wineboot", "--init").wait(PATIENCE) == 0
        # The services that COM needs can be left half started by the first boot, or by a busy machine.
        assert any(self._restarts() for _ in range(4)), "Wine's services do not start"
        self.run("winecfg", "-v", "win10")
        # numpy needs the real C library. For all programs, that would stall Wine's services.
        self.set(r"HKCU\Software\Wine\AppDefaults\python.exe\DllOverrides", "ucrtbase", "native,builtin")
        library = self.drive / "windows" / "system32" / "bcryptprimitives.dll"
        if not library.exists():
            command = [_COMPILER, "-shared", "-o", library, Path(__file__).with_name("prng.c"), "-ladvapi32"]
            subprocess.run(command, check=True, timeout=PATIENCE)

    def _shut_down(self):
        for option in ("--kill", "--wait"):  # of this prefix alone
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.spawn("wineserver", option).wait(60)

    def _restarts(self):
        self._shut_down()
        self.spawn("wine", "notepad")  # or Wine's desktop starts inside some command, and holds its pipes
        time.sleep(3)
        self.spawn("wine", "net", "start", "RpcSs").wait(PATIENCE)
        query = self.begin("net", "start").communicate("", PATIENCE)[0]
        return "(RPC)" in query

    def stop(self):
        self._shut_down()
        for process in self.processes:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()

    def spawn(self, *command, **options):
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self.processes.append(subprocess.Popen(command, **{"env": self.variables} | quiet | options))
        return self.processes[-1]

    def first_line(self, process):
        assert select.select([process.stdout], [], [], PATIENCE)[0], f"{process.args} says nothing"
        return process.stdout.readline().strip()

    def path(self, path):
        """As Windows writes it."""
        return "C:\\" + "\\".join(path.relative_to(self.drive).parts)

    def begin(self, *command, cwd=None, variables=None):
        """A running program, with pipes: Python here cannot write to a file of Linux's."""
        return self.spawn(
            "wine",
            *(self.path(part) if isinstance(part, Path) else part for part in command),
            **dict.fromkeys(("stdin", "stdout"), subprocess.PIPE),
            stderr=subprocess.STDOUT,
            cwd=cwd or self.home,
            env=self.variables | (variables or {}),
            encoding="utf-8",
            errors="replace",
        )

    def run(self, *command, typed="\n", status=0, **options):
        """What a program prints."""
        process = self.begin(*command, **options)
        said = process.communicate(typed, PATIENCE)[0]
        assert process.returncode == status, said
        return said

    def click(self, script, **options):
        """Double-click a script, and press a key when it asks."""
        return self.run(r"C:\windows\system32\cmd.exe", "/c", script.name, cwd=script.parent, **options)

    def set(self, key, name, text):
        self.run("reg", "add", key, "/v", name, "/d", text, "/f")

    def registry(self):
        """The user's values that concern Office, VBA or us. Wine changes others of its own accord."""
        self.run("reg", "export", r"HKCU\Software", export := self.drive / "export.reg", "/y")
        keys = (key.splitlines() for key in export.read_text(encoding="utf-16").split("\n\n")[1:] if key)
        found = {(key, value) for key, *values in keys for value in values}
        return {entry for entry in found if re.search("Office|VBA|demogxl", " ".join(entry))}
