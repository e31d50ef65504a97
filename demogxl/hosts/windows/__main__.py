"""What Install.cmd and Uninstall.cmd run."""

import io
import sys

from demogxl.core.errors import InputError
from demogxl.hosts.windows import installer, system


def main(action: str) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    try:
        with system.alone():
            return {"install": installer.install, "uninstall": installer.uninstall}[action]()
    except InputError as refusal:
        print(f"\nNothing was changed, because of this:\n{refusal}.")
        return installer.EXPLAINED


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
