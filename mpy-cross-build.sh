#!/bin/sh
# Builds a ready-to-copy lib/ and a zip under dist/. See --help.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
python=${PYTHON:-$root/.venv/bin/python}
command -v "$python" >/dev/null || python=${PYTHON:-python3}
exec "$python" "$root/tools/build_mpy.py" "$@"
