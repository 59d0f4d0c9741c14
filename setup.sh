#!/bin/sh
# Installs the Debian packages that are missing, builds Tristar in build/, and then
#   ./setup.sh        runs a solve
#   ./setup.sh test   runs the tests
# Further arguments go to configure.
set -eu
cd "$(dirname "$0")"

packages="build-essential autoconf automake libtool pkg-config gfortran libstarpu-dev
    libopenblas-dev libhwloc-dev libopenmpi-dev openmpi-bin libscalapack-openmpi-dev
    libarchive-dev zlib1g-dev python3-scipy python3-venv"
goal=solve
case "${1:-}" in
test)
    goal=$1
    packages="$packages check liblapack-test libopenblas64-pthread-dev pajeng vite"
    shift
    ;;
"" | -* | *=*) ;;
*)
    echo "usage: ./setup.sh [test] [arguments for configure]" >&2
    exit 2
    ;;
esac

if command -v dpkg-query >/dev/null; then
    missing=
    for package in $packages ${TRISTAR_EXTRA_PACKAGES:-}; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing="$missing $package"
    done
    if [ -n "$missing" ]; then
        echo "Installing$missing"
        sudo=
        [ "$(id -u)" = 0 ] || sudo=sudo
        $sudo apt-get update -qq
        # shellcheck disable=SC2086 # a list of words
        $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing
    fi
fi

jobs=$(nproc)
mkdir -p m4
[ -x configure ] || autoreconf -i
mkdir -p build
cd build
../configure --quiet "$@"
make -s -j"$jobs"

if [ "$goal" = solve ]; then
    ./tristar solve --matrix legendre:5000 --check --stats --values eigenvalues.txt
    echo "The eigenvalues are in build/eigenvalues.txt, and the tool is build/tristar."
else
    # The tests run in build/.
    if [ -n "${TRISTAR_TEST_DATA:-}" ]; then
        TRISTAR_TEST_DATA=$(cd .. && cd "$TRISTAR_TEST_DATA" && pwd)
    fi
    make -s -j"$jobs" check VERBOSE=1
    grep -h 'Checks: [0-9]' tests/*.log
fi
