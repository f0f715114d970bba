#!/bin/sh
# After an installation: says what the user must set before a program can be built against it, if anything.
#
#     advise.sh INCLUDEDIR LIBDIR BINDIR     BINDIR is empty if no program was installed
set -u

same_folder() {
    [ -n "$1" ] && [ "$(cd "$1" 2>/dev/null && pwd -P)" = "$(cd "$2" && pwd -P)" ]
}

if ! command -v "$PKG_CONFIG" >/dev/null; then
    echo "There is no pkg-config here, so build a program with:"
    echo "    cc first.c -I$1 -L$2 -Wl,-rpath,$2 -lncp -lm"
elif ! same_folder "$("$PKG_CONFIG" --variable=libdir ncp 2>/dev/null)" "$2"; then
    echo "For pkg-config to find this libncp, set:"
    echo "    export PKG_CONFIG_PATH=\"$2/pkgconfig\${PKG_CONFIG_PATH:+:\$PKG_CONFIG_PATH}\""
fi

case :$PATH: in
*:"$3":* | *:"$3"/:*) ;;
*) [ -z "$3" ] || printf '%s\n' "To run the programs by name, set:" "    export PATH=\"$3:\$PATH\"" ;;
esac
