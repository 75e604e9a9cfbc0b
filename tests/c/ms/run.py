"""Runs the functions test_* whose names contain the argument, each in a new folder. Prints TAP."""

import sys
import tempfile
import traceback
from pathlib import Path

import test_creating
import test_damage
import test_reading
import test_updating
from calls import SkipError


def main() -> int:
    modules = (test_reading, test_damage, test_updating, test_creating)
    tests = [
        (name, test)
        for module in modules
        for name, test in vars(module).items()
        if name.startswith("test_") and "".join(sys.argv[1:]) in name
    ]
    print(f"1..{len(tests)}")
    failures = 0
    for number, (name, test) in enumerate(tests, 1):
        with tempfile.TemporaryDirectory() as folder:
            try:
                test(Path(folder))
                print(f"ok {number} - {name}", flush=True)
            except SkipError as reason:
                print(f"ok {number} - {name} # SKIP {reason}")
            except Exception:
                failures += 1
                print("# " + traceback.format_exc().replace("\n", "\n# "))
                print(f"not ok {number} - {name}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
