#!/usr/bin/env bash
# Runs a command with Debian 13's Octave 9.4 first on the PATH:  tests/newer_octave.sh DIR COMMAND...
#
# The first use unpacks that Debian in DIR, which needs root, debootstrap, three minutes and 1 GB.
# Octave is started by that system's loader, not in a chroot, so it reaches this system's Python.
set -euo pipefail
mkdir -p "$1"
home=$(realpath "$1")
shift
root=$home/root

if [ ! -x "$root/usr/bin/octave-cli" ]; then
    archive=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    debootstrap --variant=minbase --include=octave,octave-control,octave-statistics,libopenblas0 \
        trixie "$root" "${archive:?apt knows no Debian archive; run apt-get update}"
fi

if [ ! -x "$home/bin/octave-cli" ]; then
    lib=$(echo "$root"/usr/lib/*-linux-gnu)
    mkdir -p "$home/bin"
    # OpenBLAS comes first, because the links to it in $lib point outside $root.
    printf '#!/bin/bash\nOCTAVE_HOME=%q exec %q --library-path %q %q "$@"\n' \
        "$root/usr" "$(echo "$lib"/ld-linux*)" \
        "$lib/openblas-pthread:$lib:$(echo "$lib"/octave/[0-9]*)" "$root/usr/bin/octave-cli" \
        >"$home/bin/octave"
    chmod +x "$home/bin/octave"
    "$home/bin/octave" --norc --no-history --quiet --eval "
        pkg('prefix', [OCTAVE_HOME '/share/octave/packages'],
            glob([OCTAVE_HOME '/lib/*/octave/packages']){1});
        pkg('rebuild', '-global');"
    ln -s octave "$home/bin/octave-cli"
fi

PATH=$home/bin:$PATH exec "$@"
