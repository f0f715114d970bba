#!/bin/sh
# Looks for the libraries that libncp and its programs use, by linking a small program with each candidate.
#
#     find-dependencies.sh           prints make's assignments of NAME_FOUND, NAME_CFLAGS and NAME_LIBS, each before a ;
#     find-dependencies.sh static    prints the flags that link libncp.a, whether its dependencies are archives or not
#
# The order is: flags that the user has set, which are then the only candidate; the prefixes in DEPENDENCY_PATH;
# pkg-config; the compiler's own folders; the usual prefixes. pkgconfig/dependencies.mk sets the environment, where
# MEMORY is a folder for the results.
# shellcheck disable=SC2086 # flags and lists are split into words on purpose
set -u

scratch=$(mktemp -d "${TMPDIR:-/tmp}/ncp-XXXXXX") || exit
trap 'rm -rf "$scratch"' EXIT
trap 'exit 1' HUP INT TERM

prefixes() {
    echo "$1" | tr : '\n' | sed -e "s|^~|${HOME-}|" -e "s|^\([^/]\)|$PWD/\1|" -e '/[ ;]/d'
}
CHOSEN_PREFIXES=$(prefixes "${DEPENDENCY_PATH-}")
USUAL_PREFIXES=$(prefixes "${CMAKE_PREFIX_PATH-}:${CONDA_PREFIX-}:/usr/local:/usr:/opt/homebrew:/opt/local")
HINTS=${DEPENDENCY_PATH-}${PKG_CONFIG_PATH-}${CMAKE_PREFIX_PATH-}${CONDA_PREFIX-}
TOOLS="$CC $CPPFLAGS $LDFLAGS $(cksum <"$0")"

# links FLAGS...: whether $program builds with them.
links() {
    printf '%s\n' "$program" >"$scratch/$name.c"
    $CC $CPPFLAGS $LDFLAGS -w -o "$scratch/$name" "$scratch/$name.c" "$@" >/dev/null 2>&1
}

# A library outside the loader's own folders must be found at run time too.
run_paths() {
    for flag in "$@"; do
        case $flag in
        -L/usr/lib | -L/usr/lib[36][24] | -L/usr/lib/*-linux-*) ;;
        -L/*) case " $* " in *" -Wl,-rpath,${flag#-L} "*) ;; *) printf ' -Wl,-rpath,%s' "${flag#-L}" ;; esac ;;
        esac
    done
}

# What archives of SuiteSparse and the BLAS may need in turn, as far as this system has it beside $1.
companions() (
    program='int main(void) { return 0; }'
    for library in -lcamd -lccolamd -lmetis -lsuitesparseconfig "$BLAS_LIBS" -lgomp -lgfortran -lquadmath -lpthread; do
        links $1 $library && printf ' %s' "$library"
    done
)

# try CFLAGS LIBS: prints the assignments if the candidate links. What the user has set takes its place.
try() {
    cflags='' libs=''
    eval "cflags=\${${name}_CFLAGS-\$1} libs=\${${name}_LIBS-\$2}"
    libs=${libs% }$(run_paths $libs)
    if ! links $cflags $libs -lm; then
        [ "$name" = SUITESPARSE ] && links $cflags -c || return
        libs=$libs$(companions "$libs")
        links $cflags $libs -lm || return
    fi
    echo "${name}_FOUND := yes; override ${name}_CFLAGS := $cflags; override ${name}_LIBS := $libs;"
}

# Other projects' headers need not pass our warnings, hence -isystem.
try_pkg_config() {
    for modules in $all_modules; do
        modules=$(echo "$modules" | tr + ' ')
        $PKG_CONFIG --exists $modules 2>/dev/null || continue
        try "$($PKG_CONFIG --cflags $modules | sed -e 's/^-I/-isystem /' -e 's/ -I/ -isystem /g')" \
            "$($PKG_CONFIG --libs $modules)" && return
    done
    return 1
}

# try_libraries CFLAGS [FOLDER]: each choice of libraries, which must be in FOLDER if one is named.
try_libraries() {
    for libraries in $all_libraries; do
        [ -z "${2-}" ] || ls "$2/lib${libraries%%+*}".* >/dev/null 2>&1 || continue
        try "$1" "${2:+-L$2 }-l$(echo "$libraries" | sed 's/+/ -l/g')" && return
    done
    return 1
}

# The compiler searches /usr by itself, and naming its folders would put them ahead of all others.
try_prefixes() {
    for prefix in "$@"; do
        for folder in $header_folders .; do
            headers=$prefix/include/$folder
            [ -z "$header" ] || [ -f "$headers/$header" ] || continue
            include=${header:+-isystem ${headers%/.}}
            if [ "$prefix" = /usr ]; then
                [ "$folder" != . ] && try_libraries "$include" && return
            else
                try_libraries "$include" "$prefix/lib64" || try_libraries "$include" "$prefix/lib" && return
            fi
        done
    done
    return 1
}

# What was found holds until the compiler changes or the user points elsewhere. Pointing nowhere keeps it, because
# `sudo make install` loses the environment. What was missing is looked for again.
recall() {
    [ -f "$record" ] && { read -r old_tools && IFS='' read -r old_hints && read -r found; } <"$record" &&
        [ -n "$found" ] && [ "$old_tools" = "$TOOLS" ] && [ "${hints:-$old_hints}" = "$old_hints" ] && echo "$found"
}

# search NAME HEADER HEADER_FOLDERS MODULES LIBRARIES PROGRAM. In MODULES and LIBRARIES, a blank parts the
# choices and a + joins what belongs together.
search() {
    name=$1 header=$2 header_folders=$3 all_modules=$4 all_libraries=$5 program=$6
    record=$MEMORY/$name
    eval "hints=\${${name}_CFLAGS+cflags:\$${name}_CFLAGS}\${${name}_LIBS+libs:\$${name}_LIBS}"
    hints=${hints-}$HINTS
    recall && return
    found=$(try_prefixes $CHOSEN_PREFIXES || try_pkg_config || try_libraries "" || try_prefixes $USUAL_PREFIXES)
    echo "${found:-${name}_FOUND :=;}"
    { mkdir -p "$MEMORY" && printf '%s\n' "$TOOLS" "$hints" "$found" >"$record"; } 2>/dev/null || true
}

search_blas() {
    search BLAS "" "" "lapack+blas flexiblas openblas" "lapack+blas flexiblas openblas mkl_rt" '
char dgetrf_(void), dgemm_(void);
int main(void) { return dgetrf_() + dgemm_(); }'
}

SUITESPARSE_PROGRAM='
#include <cholmod.h>
#include <klu.h>
#include <umfpack.h>
#if SUITESPARSE_MAIN_VERSION < 5
#error too old
#endif
int main(void) { return umfpack_dl_symbolic(0, 0, 0, 0, 0, 0, 0, 0) + !cholmod_l_analyze(0, 0) + klu_l_defaults(0); }'

# Before 7.2 SuiteSparse has no files for pkg-config.
search_suitesparse() {
    search SUITESPARSE umfpack.h suitesparse UMFPACK+CHOLMOD+KLU+BTF+AMD+COLAMD+SuiteSparse_config \
        umfpack+cholmod+klu+btf+amd+colamd+suitesparseconfig "$SUITESPARSE_PROGRAM"
}

search_inih() {
    search INIH ini.h "" inih inih '
#include <ini.h>
int main(void) { return ini_parse_stream(0, 0, 0, 0); }'
}

# ncp-ampl needs the first of ASL's two variants, "solvers" and not "solvers2".
search_asl() {
    search ASL nlp.h "ampl-netlib-solvers asl coin-or/asl" "ampl-asl coinasl" "amplsolver asl asl+dl coinasl" '
#include <getstub.h>
#include <nlp.h>
int main(void) { return ((ASL_fg *)ASL_alloc(ASL_read_fg))->I.con_de_->e->op == f_OPNUM; }'
}

# Debian 12's archive of CHOLMOD refers to METIS, of which it has no archive. libncp never reaches those calls.
static_flags() {
    name=static program=$SUITESPARSE_PROGRAM
    all="$SUITESPARSE_LIBS$(companions "$SUITESPARSE_LIBS") -lm"
    ignore=--ignore-unresolved-symbol
    without_metis="$(echo "$all" | sed 's/ -lmetis//') -Wl,$ignore=METIS_NodeND,$ignore=METIS_ComputeVertexSeparator"
    if ! links $SUITESPARSE_CFLAGS -static $all && links $SUITESPARSE_CFLAGS -static $without_metis; then
        all=$without_metis
    fi
    echo "$all"
}

if [ "${1-}" = static ]; then
    static_flags
    exit
fi
(search_asl && search_inih) &
blas=$(search_blas)
echo "$blas"
BLAS_LIBS=$(echo "$blas" | sed -n 's/.*_LIBS := \(.*\);/\1/p')
search_suitesparse
wait
