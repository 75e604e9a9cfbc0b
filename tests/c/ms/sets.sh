#!/bin/sh
# Usage, from the build folder: sets.sh [SCRIPT [ARGUMENT...]]
# Runs the tests of Measurement Sets, or another script, with a Python that has python-casacore.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
[ $# -gt 0 ] || set -- "$here/run.py"
export WGRID_DRIVER="$PWD/tests/c/ms/driver" PYTHONPATH="$here" PYTHONDONTWRITEBYTECODE=1
for python in python3 /usr/bin/python3; do
  if "$python" -c 'import casacore.tables' 2>/dev/null; then
    exec "$python" "$@"
  fi
done
echo "1..0 # SKIP python-casacore is not installed"
