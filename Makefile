# libncp. `make help` lists the targets; everything built goes under $(BUILD).
#
# An area with rules of its own keeps them in lib/*/rules.mk, examples/*/rules.mk or test/*/rules.mk:
#
#   a program       PROGRAMS += $(BUILD)/bin/foo               built by `make`, and installed
#                   $(BUILD)/bin/foo: $(call objects,$(wildcard examples/foo/*.c)) $(STATIC_LIB)
#                           $(LINK) -lbar
#   compiler flags  $(BUILD)/obj/examples/foo/%: AREA_FLAGS += -isystem /usr/include/bar     lint gets them too
#   tests           test/AREA/test_*.c are Check programs, linked with the other C files of that folder;
#                   test/AREA/test_*.py are unittest files, run from this folder with $BUILD set, after `all`.
#                   $(call tests_of,AREA): $(call objects,examples/foo/laws.c)               more objects
#                   $(call tests_of,AREA): TEST_LIBS += -lbar                                more libraries
#                   TEST_NEEDS += FILE                         built before the scripts run
#                   OTHER_SUITES += PROGRAM                    one that ends with "N passed, N failed"
#   installation    MANUALS += examples/foo/foo.1; for anything else, INSTALL_TARGETS += a target that copies
#                   it under $(DESTDIR), and INSTALLED += its path without $(DESTDIR), for `make uninstall`
#   lint            covers every C and Python file; NOT_TIDIED += the C files whose headers are missing here
#   packages        PACKAGES += what `make deps` must install; `$(call install_packages,NAMES)` in a recipe
#   optional parts  LEFT_OUT += "what, and why"; LEFT_OUT_TESTS += test/foo        `make` prints those lines
#   shared library  see pkgconfig/platform.mk; $(call install_shared,NAME) in a recipe installs one
#   more for `all`  ALL += FILE
#   `make help`     HELP += "target: what it does"

# Other tools export a BUILD of their own, so only the command line can change this one.
BUILD := build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man

# In `make PREFIX=~/x` some shells leave the tilde to us.
before_slash = $(firstword $(subst /, ,$(1)))
home_of = $(if $(filter ~,$(1)),$(HOME),$(or $(wildcard $(1)),$(error There is no home folder $(1))))
expand_tilde = $(if $(filter ~%,$(firstword $(1))),$(patsubst $(call before_slash,$(1))%,$(call \
	home_of,$(call before_slash,$(1)))%,$(1)),$(1))
FOLDERS := PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR MANDIR
$(foreach name,BUILD DESTDIR,$(eval override $(name) := $$(call expand_tilde,$$($(name)))))
$(foreach name,$(FOLDERS),$(eval override $(name) := $$(abspath $$(call expand_tilde,$$($(name))))))

CFLAGS ?= -O3 -g
# Debian's python3-* packages serve the system's interpreter, which need not come first on PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

# `deps` and `clean` change what the other goals find, so those run afterwards in a make of their own.
FIRST_GOALS := $(filter clean deps,$(MAKECMDGOALS))
LATER_GOALS := $(filter-out clean deps,$(MAKECMDGOALS))
ifneq ($(and $(FIRST_GOALS),$(LATER_GOALS)),)

.PHONY: $(MAKECMDGOALS) in-order
$(MAKECMDGOALS): in-order
	@:
in-order:
	@$(MAKE) --no-print-directory $(FIRST_GOALS)
	@$(MAKE) --no-print-directory $(LATER_GOALS)

else

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: all clean deps help FORCE

VERSION := $(shell sed -n 's/^.define NCP_VERSION "\(.*\)"/\1/p' include/ncp/ncp.h)
quoted = '$(subst ','\'',$(1))'
include pkgconfig/platform.mk pkgconfig/dependencies.mk

# ---- Compiling and linking ----

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wcast-qual \
	-Wformat=2 -Wundef -Wvla -Wwrite-strings $(if $(WERROR),-Werror)
# Without errno and traps, sqrt is one instruction and loops with comparisons vectorise; NaN and Inf keep their
# IEEE meaning. Without contraction, every compiler rounds alike. `#pragma omp simd` needs no run-time library.
ARITHMETIC := -fno-math-errno -fno-trapping-math -ffp-contract=off -fopenmp-simd
# That pragma is a hint. clang cannot follow it for a maximum, and would say so at each build.
ifneq ($(findstring clang,$(COMPILER_VERSION)),)
ARITHMETIC += -Wno-pass-failed
endif
SOURCE_FLAGS = -std=c11 -D_POSIX_C_SOURCE=200809L $(SYSTEM_FLAGS) -Iinclude $(AREA_FLAGS) $(WARNINGS) $(ARITHMETIC) \
	$(CPPFLAGS)
LIB_LIBS = $(SUITESPARSE_LIBS) $(BLAS_LIBS) -lm

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
# Shows a short line in place of the command, unless V=1.
step = @mkdir -p $(@D)$(if $(V),; set -x;, && echo '  $(1) $@' &&)
LINK = $(call step,LD) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LIB_LIBS) $(LDLIBS)

$(BUILD)/obj/%.o: %.c $(BUILD)/settings
	$(call step,CC) $(CC) $(SOURCE_FLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# Changes only when the compiler, the user's flags or the library's dependencies do; then everything is built again.
SETTINGS := $(call quoted,$(strip $(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(WARNINGS) $(ARITHMETIC) \
	$(SUITESPARSE_CFLAGS) $(LIB_LIBS)))
FINITE_MATH := $(filter -ffast-math -Ofast -ffinite-math-only,$(CFLAGS) $(CPPFLAGS))
$(BUILD)/settings: FORCE
	$(if $(MISSING),$(error $(MISSING)))
	$(if $(FINITE_MATH),$(error Leave out $(FINITE_MATH): the library relies on NaN and infinity))
	@mkdir -p $(@D); echo $(SETTINGS) | cmp -s - $@ || echo $(SETTINGS) >$@

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)

# ---- The library ----

LAYERS := api method system problem linear base
LIB_FOLDERS := $(patsubst %/,%,$(sort $(dir $(wildcard $(LAYERS:%=lib/%/*.c) $(LAYERS:%=lib/%/*/*.c)))))
LIB_OBJECTS := $(call objects,$(wildcard $(LIB_FOLDERS:%=%/*.c)))
STATIC_LIB := $(BUILD)/lib/libncp.a
SHARED_LIB := $(BUILD)/lib/$(call shared_name,ncp)
SHARED_FILE := $(BUILD)/lib/$(call shared_file,ncp)

$(BUILD)/obj/lib/%: AREA_FLAGS += -Ilib $(SUITESPARSE_CFLAGS) -fPIC -fvisibility=hidden

# A folder is newer when one of its files has been removed.
$(STATIC_LIB): $(LIB_OBJECTS) $(LIB_FOLDERS)
	$(call step,AR) rm -f $@ && $(AR) qcs $@ $(LIB_OBJECTS)

$(SHARED_FILE): $(LIB_OBJECTS) $(LIB_FOLDERS)
	$(LINK) $(call shared_flags,ncp)

$(SHARED_LIB): $(SHARED_FILE)
	@$(call shared_links,ncp,$(@D))

# ---- The areas ----

PACKAGES := gcc g++ libc6-dev binutils pkg-config libsuitesparse-dev libopenblas-dev check python3
install_packages = sh pkgconfig/install-packages.sh $(1)
LEFT_OUT :=
LEFT_OUT_TESTS :=
tests_of = $(patsubst %.c,$(BUILD)/%,$(wildcard test/$(1)/test_*.c))

HELP := "all: the libraries in $(BUILD)/lib and the programs in $(BUILD)/bin (V=1 shows the commands)" \
	"deps: install the packages that are missing" "clean: remove $(BUILD)"

include $(sort $(wildcard lib/*/rules.mk examples/rules.mk examples/*/rules.mk))
include $(filter-out test/support/%,$(sort $(wildcard test/*/rules.mk)))
include test/support/rules.mk pkgconfig/rules.mk .ci/rules.mk

all: $(STATIC_LIB) $(SHARED_LIB) $(PROGRAMS) $(ALL)
	@$(if $(LEFT_OUT),printf 'Left out: %s\n' $(LEFT_OUT))

deps:
	@$(call install_packages,$(sort $(PACKAGES)))

clean:
	rm -rf $(BUILD)

help:
	@printf '%s\n' $(HELP) | awk '{ sub(/: /, "\n        "); print }'

endif
