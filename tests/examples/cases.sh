# shellcheck shell=sh
# For test scripts: runs cases, and counts them as tests/run expects.

passed=0 failed=0 skipped=0
output=$(mktemp)
trap 'rm -f "$output"' EXIT

# check COMMAND...: one case, which passes if the command does.
check() {
    if "$@"; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        echo "FAILED: $*" && cat "$output"
    fi
}

skip() {
    skipped=$((skipped + 1))
    echo "skipped: $1"
}

# gives CODE PATTERN COMMAND...: the command exits with CODE, and a line of its output matches.
gives() {
    wanted=$1 pattern=$2 code=0
    shift 2
    timeout 120 "$@" >"$output" 2>&1 </dev/null || code=$?
    [ $code -eq "$wanted" ] && grep -Eq -e "$pattern" "$output"
}

finish() {
    echo "$passed passed, $failed failed, $skipped skipped"
    [ $failed -eq 0 ]
}
