#!/bin/sh
# For test scripts to source: a folder `work` that is removed at the end, and TAP.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Runs a command as a test, and shows its output if it fails.
run() {
  "$@" >"$work/output" 2>&1
  case $? in
  0) echo "ok - $*" ;;
  77) echo "ok - $* # SKIP $(cat "$work/output")" ;;
  *) echo "not ok - $*" && sed 's/^/# /' "$work/output" ;;
  esac
}

skip() {
  echo "$1"
  return 77
}

# A filter that numbers the tests and adds the plan.
number_tests() {
  awk '/^(not )?ok - / { sub(/ok/, "ok " ++count) } { print } END { print "1.." count }'
}
