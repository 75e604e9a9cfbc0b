# Adds up automake's summaries and lines such as "r: 3 passed, 0 failed", and exits with 1 after
# any failure. `status` is that of the command that printed them: it may have failed elsewhere.
# With `is_check`, a command that reports no tests counts as one.
/^# (PASS|XFAIL): +[0-9]+$/ { passed += $3 }
/^# (FAIL|XPASS|ERROR): +[0-9]+$/ { failed += $3 }
/^# SKIP: +[0-9]+$/ { skipped += $3 }
/^[a-z0-9-]+: [0-9]+ passed, [0-9]+ failed/ { passed += $2; failed += $4; skipped += $6 }

END {
  if (passed + failed == 0 && status == 0 && is_check)
    passed = 1
  if (failed == 0 && (status != 0 || passed == 0))
    failed = 1
  printf "%d passed, %d failed%s\n", passed, failed, skipped ? ", " skipped " skipped" : ""
  exit failed > 0
}
