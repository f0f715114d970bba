#!/bin/sh
# Installs those of the named Debian packages that are missing. On another system it lists what to install.
set -eu

# What a Debian package is, for someone who must find it under another name.
describe() {
    case $1 in
    gcc) echo "a C compiler (required)" ;;
    libsuitesparse-dev) echo "SuiteSparse 5 to 7 (required): suitesparse-devel, suitesparse or suite-sparse" ;;
    libopenblas-dev) echo "a BLAS with LAPACK (required): openblas-devel or openblas; macOS has its own" ;;
    libinih-dev) echo "inih, for ncp-hydrogen: inih-devel or inih" ;;
    gnuplot-nox) echo "gnuplot, for the figures of ncp-hydrogen" ;;
    libamplsolver-dev) echo "the AMPL Solver Library, for ncp-ampl: ampl-asl" ;;
    pkg-config) echo "pkg-config, for the tests and for programs that use libncp: pkgconf or pkg-config" ;;
    check) echo "Check, for the tests: check-devel or check" ;;
    g++) echo "a C++ compiler, for the tests" ;;
    python3) echo "Python 3.10 or later, for the tests" ;;
    python3-*) echo "Python's ${1#python3-}, for the tests" ;;
    locales) echo "the sources of the C library's locales, for the tests: glibc-locale-source" ;;
    libc6-dev | binutils) ;; # they come with the compiler
    *) echo "what Debian calls $1" ;;
    esac
}

# The required ones come first.
list() {
    lines=$(for package in "$@"; do describe "$package"; done | sed 's/^/  - /')
    echo "$lines" | grep -F '(required)' || true
    echo "$lines" | grep -Fv '(required)' || true
}

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This system has no apt-get, so nothing was installed. Install these with its own package manager:"
    list "$@"
    echo "If make does not find one, name its prefix: make DEPENDENCY_PATH=PREFIX[:PREFIX...]"
    exit 0
fi

# Several packages provide each of these programs, and some of them exclude each other.
installed() {
    case $1 in
    gnuplot-nox) command -v gnuplot >/dev/null ;;
    pkg-config) command -v pkg-config >/dev/null ;;
    *) dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed ;;
    esac
}

missing=
for package in "$@"; do
    installed "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=
if [ "$(id -u)" != 0 ]; then
    if ! command -v sudo >/dev/null; then
        echo "Packages are missing and there is no sudo. As root, run: apt-get install$missing" >&2
        echo "Without root, install what you need of these under a prefix, and run: make DEPENDENCY_PATH=PREFIX" >&2
        # shellcheck disable=SC2086 # one word per package
        list $missing >&2
        exit 1
    fi
    as_root=sudo
fi
$as_root apt-get update -qq || echo "Some package lists could not be updated; trying with those at hand." >&2

# A name that this release lacks must not keep the others out.
available=
for package in $missing; do
    if LC_ALL=C apt-cache policy "$package" | grep -q "Candidate: [0-9]"; then
        available="$available $package"
    else
        echo "This release cannot install $package. Find another way to get $(describe "$package")." >&2
    fi
done
[ -n "$available" ] || exit 0
echo "Installing$available"
# shellcheck disable=SC2086 # one word per package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $available
