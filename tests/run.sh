#!/bin/bash
# Runs cmocka programs and busted specs, each as a process of its own, and sums what they report in the Test
# Anything Protocol. Specs run in $PTLUA, with the options in $BUSTED. Both run through the command in $EMULATOR, if any.
# usage: run.sh JOBS LOG_FOLDER TEST...
# shellcheck disable=SC2317 # xargs calls the functions
set -u

jobs=$1 logs=$2
shift 2

log_of() {
    echo "$logs/${1##*/}.log"
}

cpu_can_run() {
    case $1 in
    *.avx2) grep -qsw avx2 /proc/cpuinfo ;;
    *.avx512) grep -qsw avx512vl /proc/cpuinfo ;;
    esac
}

launch() {
    local limited=(timeout --foreground --kill-after=10 "${TEST_SECONDS:-900}") options
    read -ra options <<<"${EMULATOR:-}"
    limited+=("${options[@]}")
    read -ra options <<<"${BUSTED:-}"
    if ! cpu_can_run "$1"; then
        printf '1..1\nok 1 # SKIP this processor lacks the instruction set\n'
    elif [[ $1 == *.lua ]]; then
        "${limited[@]}" "$PTLUA" tests/lua/run.lua "$1" --output=TAP "${options[@]}"
    elif [[ $1 == *.lua.* ]]; then
        PTLUA_ISA=${1##*.} launch "${1%.*}"
    else
        CMOCKA_MESSAGE_OUTPUT=TAP "${limited[@]}" "$1"
    fi
}

# Prints how many tests of these logs passed, failed and were skipped.
count() {
    awk '/^(not )?ok [0-9]/ { if (/# SKIP/) skipped++; else if (/^ok/) passed++; else failed++ }
         END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }' "$@"
}

ran_as_planned() {
    awk -F '[.][.]' '/^1\.\.[0-9]+$/ { plans++; left += $2 } /^(not )?ok [0-9]/ { left-- }
                     END { exit !plans || left > 0 }' "$1"
}

run_one() {
    local log status
    log=$(log_of "$1")
    SECONDS=0
    launch "$1" >"$log" 2>&1 </dev/null
    status=$?
    # A crash, a leak or an early exit is a failure even when every test before it passed.
    if [[ $(count "$log") == *" 0 failed"* ]] && { ((status != 0)) || ! ran_as_planned "$log"; }; then
        printf '\nnot ok 0 - did not end cleanly (exit status %d)\n' "$status" >>"$log"
    fi
    printf '%-36s %s (%d s)\n' "${1##*/}" "$(count "$log")" "$SECONDS"
}

if (($# == 0)); then
    echo "No test file matches." >&2
    exit 2
fi

rm -f "$logs"/*.log
mkdir -p "$logs"
export logs
export -f log_of cpu_can_run launch count ran_as_planned run_one
# shellcheck disable=SC2016 # the inner shell expands it
printf '%s\0' "$@" | xargs -0 -n 1 -P "$jobs" bash -c 'run_one "$1"' run_one || exit

status=0
for test; do
    log=$(log_of "$test")
    if [[ $(count "$log") != *" 0 failed"* ]]; then
        status=1
        printf '\n==== %s\n' "$test"
        grep -av -e '^ok [0-9]' -e '# SKIP' "$log"
    fi
done
count "$logs"/*.log
exit $status
