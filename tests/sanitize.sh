#!/usr/bin/env bash
# Usage: tests/sanitize.sh PYTHON [pytest arguments]
# Builds a copy of the checkout with AddressSanitizer, its leak check and UBSan, and runs the tests on it.
set -euo pipefail
python=$(realpath --no-symlinks "$1")
shift
cd "$(dirname "$0")/.."
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents --target-directory "$copy"
cd "$copy"

sanitizers="-fsanitize=address,undefined -fno-sanitize-recover=all"
DUQUAD_CFLAGS="-O1 -g -fno-omit-frame-pointer $sanitizers" LDFLAGS="$sanitizers" "$python" setup.py --quiet build_ext --inplace

# These hang when AddressSanitizer is preloaded.
mkdir shims
for tool in ps pgrep; do
    printf '#!/bin/sh\nexec env -u LD_PRELOAD %s "$@"\n' "$(command -v $tool)" >shims/$tool
    chmod +x shims/$tool
done

# These import with RTLD_DEEPBIND, as inside MATLAB, which the sanitizer refuses.
deep_binding=(the_recorded_runs_agree_by_py doctor_tries_matlab py_is_the_default)

# libstdc++ is loaded early so that C++ extensions can throw. Python's own allocator would hide
# overruns. Leaks are looked for by tests/support/leaks.py, in place of the check at exit.
LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so.6)" \
    OPENBLAS_NUM_THREADS=1 PYTHONMALLOC=malloc PYTHONPATH="$copy:$copy/tests" PATH="$copy/shims:$PATH" \
    ASAN_OPTIONS=detect_leaks=1:leak_check_at_exit=0:allocator_may_return_null=1 \
    UBSAN_OPTIONS=print_stacktrace=1 \
    "$python" -m pytest -p support.leaks -n auto --dist worksteal \
    "${deep_binding[@]/#/--deselect=tests/bridge/test_matlab.py::test_}" "$@"
