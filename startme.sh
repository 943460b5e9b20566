#!/bin/sh
# The entry point of an ACPC submission: startme.sh HOST PORT [options of `holdem acpc`]
# A competition passes only the host and the port. For a limit entry, make the default game below `limit`.
set -eu
export HOLDEM_ACPC_GAME="${HOLDEM_ACPC_GAME:-nolimit}"

here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
python="$here/.venv/bin/python"
[ -x "$python" ] || python=python3
export PYTHONPATH="$here${PYTHONPATH:+:$PYTHONPATH}"
exec "$python" -P -m bot acpc "$@"
