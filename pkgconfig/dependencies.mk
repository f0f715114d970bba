# Sets NAME_FOUND, NAME_CFLAGS and NAME_LIBS for SUITESPARSE, BLAS, ASL and INIH.
PKG_CONFIG ?= pkg-config

# $(call environment,NAMES): those of the variables that are set, for a shell.
environment = $(foreach name,$(1),$(if $(filter undefined,$(origin $(name))),,$(name)=$(call quoted,$($(name)))))
FIND_DEPENDENCIES = MEMORY=$(BUILD)/found \
	CC=$(call quoted,$(CC) $(filter -m32 -m64,$(CFLAGS))) CPPFLAGS=$(call quoted,$(CPPFLAGS)) \
	LDFLAGS=$(call quoted,$(LDFLAGS)) $(call environment,PKG_CONFIG PKG_CONFIG_PATH DEPENDENCY_PATH CMAKE_PREFIX_PATH \
	$(foreach name,SUITESPARSE BLAS ASL INIH,$(name)_CFLAGS $(name)_LIBS)) sh pkgconfig/find-dependencies.sh

define newline


endef
ifneq ($(filter-out clean deps dist format help uninstall,$(or $(MAKECMDGOALS),all)),)
$(eval $(subst ;,$(newline),$(shell $(FIND_DEPENDENCIES))))
endif

COMPILER_VERSION := $(shell $(CC) --version 2>/dev/null)

# The first thing that the library cannot do without, as a message.
HOW_TO_POINT = If it is installed, set DEPENDENCY_PATH to its prefix, or set $(1). `make deps` installs or lists all
ifeq ($(shell command -v $(firstword $(CC))),)
MISSING := There is no C compiler $(CC). Install the package gcc, or set CC
else ifeq ($(BLAS_FOUND),)
MISSING := No BLAS with LAPACK was found that $(CC) can link. The package is libopenblas-dev on Debian, \
	openblas-devel on Red Hat, and openblas elsewhere. $(call HOW_TO_POINT,BLAS_LIBS)
else ifeq ($(SUITESPARSE_FOUND),)
MISSING := SuiteSparse 5 or later (UMFPACK, CHOLMOD and KLU) was not found. The package is libsuitesparse-dev on \
	Debian, suitesparse-devel on Red Hat, suitesparse in conda, and suite-sparse in Homebrew and Spack. \
	$(call HOW_TO_POINT,SUITESPARSE_CFLAGS and SUITESPARSE_LIBS)
else
MISSING :=
endif
