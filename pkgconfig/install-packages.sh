#!/bin/sh
# Installs those of the named Debian packages that are missing. Elsewhere it says what is needed.
set -eu

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This system has no apt-get, so nothing was installed. The build needs its equivalents of Debian's"
    echo "    $*"
    echo "SUITESPARSE_CFLAGS, SUITESPARSE_LIBS, BLAS_LIBS, ASL_CFLAGS and ASL_LIBS tell make where they are."
    exit 0
fi

installed() {
    dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

missing=
for package in "$@"; do
    # Any of Debian's three builds of gnuplot will do, and they exclude each other.
    if [ "$package" = gnuplot-nox ] && command -v gnuplot >/dev/null; then
        continue
    fi
    installed "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=
if [ "$(id -u)" != 0 ]; then
    if ! command -v sudo >/dev/null; then
        echo "Packages are missing and there is no sudo. As root, run: apt-get install$missing" >&2
        exit 1
    fi
    as_root=sudo
fi
echo "Installing$missing"
$as_root apt-get update -qq || echo "Some package lists could not be updated; trying with those at hand." >&2
# shellcheck disable=SC2086 # one word per package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing
