PETSC_SOURCES := $(wildcard lib/petsc/*.c lib/petsc/*/*.c)
HYDROGEN_MPI_SOURCES := $(wildcard examples/hydrogen/distributed/*.c)

# PETSc's pkg-config file leaves out MPI, whose own file has a name for each implementation. PETSc's headers refuse any
# MPI but the one that it was built with, so they choose among those that are installed.
petsc_headers = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I PETSc $(1) 2>/dev/null))
ifneq ($(and $(if $(filter command line,$(origin PETSC_FOUND)),$(PETSC_FOUND),yes),\
	$(shell $(PKG_CONFIG) --exists PETSc 2>/dev/null && echo yes)),)
MPI_PACKAGES := $(foreach name,ompi-c mpich mpi,$(shell $(PKG_CONFIG) --exists $(name) && echo $(name)))
MPI_PACKAGE := $(firstword $(foreach name,$(MPI_PACKAGES),$(shell $(CC) $(call petsc_headers,$(name)) $(CPPFLAGS) \
	-include petscsys.h -E -x c /dev/null >/dev/null 2>&1 && echo $(name))) $(MPI_PACKAGES))
endif
# They come as system headers, because they do not pass our warnings.
PETSC_CFLAGS ?= $(call petsc_headers,$(MPI_PACKAGE))
# Programs remember the folder of a PETSc that is not the system's.
PETSC_RUN_PATH = $(foreach folder,$(filter-out /usr/lib%,$(shell $(PKG_CONFIG) --variable=libdir PETSc)),-Wl,-rpath,$(folder))
PETSC_LIBS ?= $(shell $(PKG_CONFIG) --libs PETSc $(MPI_PACKAGE)) $(PETSC_RUN_PATH)

# Why the installed PETSc does not fit, or nothing. The preprocessor finds the faults that version.h names, and
# headers that are missing. A release that is newer than those we know must compile every file.
petsc_probe = $(CC) -std=c11 -D_POSIX_C_SOURCE=200809L -Iinclude -Ilib -Iexamples/hydrogen $(SUITESPARSE_CFLAGS) \
	$(PETSC_CFLAGS) $(CPPFLAGS)
petsc_fault = $(shell if errors=$$($(petsc_probe) -E lib/petsc/snes/state.h 2>&1 >/dev/null); then \
	$(PKG_CONFIG) --max-version=3.25.98 PETSc || $(petsc_probe) -fsyntax-only -Werror=implicit-function-declaration \
		-Werror=incompatible-pointer-types $(PETSC_SOURCES) $(HYDROGEN_MPI_SOURCES) 2>/dev/null || \
		echo 'it is newer than 3.25, and its interface has changed'; \
	else { echo "$$errors" | sed -n 's/.*error.* "\(its* [^"]*\)".*/\1/p'; \
		echo 'its headers are incomplete, or do not go with this MPI'; } | sed 1q; fi)

# `make PETSC_FOUND=` leaves out all that needs it.
ifeq ($(origin PETSC_FOUND),command line)
else ifeq ($(MPI_PACKAGE),)
PETSC_FOUND :=
LEFT_OUT += "libncp_petsc and ncp-hydrogen-mpi, which need PETSc and MPI (make deps-petsc)"
else
PETSC_FAULT := $(petsc_fault)
PETSC_FOUND := $(if $(PETSC_FAULT),,yes)
LEFT_OUT += $(if $(PETSC_FAULT),"libncp_petsc and ncp-hydrogen-mpi: this PETSc does not fit as $(PETSC_FAULT)")
endif

# Debian names the package of the tutorials after PETSc's release.
.PHONY: deps-petsc
deps-petsc:
	@$(call install_packages,libpetsc-real-dev openmpi-bin)
	@$(call install_packages,libpetsc$$($(PKG_CONFIG) --modversion PETSc | cut -d. -f1-2)-dev-examples)

# Defines a target that needs PETSc: installs it if it is missing, then makes TARGET-now in a make that sees it.
define petsc_target
.PHONY: $(1) $(1)-now
$(1): $(if $(PETSC_FOUND),,deps-petsc)
	@$$(MAKE) --no-print-directory $(1)-now
endef

PETSC_STATIC_LIB := $(BUILD)/lib/libncp_petsc.a
PETSC_SHARED_LIB := $(BUILD)/lib/$(call shared_name,ncp_petsc)
PETSC_SHARED_FILE := $(BUILD)/lib/$(call shared_file,ncp_petsc)
HYDROGEN_MPI := $(BUILD)/bin/ncp-hydrogen-mpi

$(BUILD)/obj/lib/petsc/%: AREA_FLAGS += $(PETSC_CFLAGS)
$(BUILD)/obj/examples/hydrogen/distributed/%: AREA_FLAGS += $(PETSC_CFLAGS)

$(PETSC_STATIC_LIB): $(call objects,$(PETSC_SOURCES))
	$(call step,AR) rm -f $@ && $(AR) qcs $@ $^

# -dll_append loads it by its path, and it finds libncp beside itself.
$(PETSC_SHARED_FILE): $(call objects,$(PETSC_SOURCES)) $(SHARED_LIB)
	$(LINK) $(call shared_flags,ncp_petsc) $(BESIDE_ITSELF) -L$(@D) -lncp $(PETSC_LIBS)

$(PETSC_SHARED_LIB): $(PETSC_SHARED_FILE)
	@$(call shared_links,ncp_petsc,$(@D))

$(HYDROGEN_MPI): $(call objects,$(HYDROGEN_MPI_SOURCES)) $(HYDROGEN_SHARED_OBJECTS) $(PETSC_STATIC_LIB) $(STATIC_LIB)
	$(LINK) $(HYDROGEN_LIBS) $(PETSC_LIBS)

INSTALLED += $(INCLUDEDIR)/ncp/petsc.h $(LIBDIR)/pkgconfig/ncp-petsc.pc $(BINDIR)/ncp-hydrogen-mpi \
	$(MANDIR)/man1/ncp-hydrogen-mpi.1 $(addprefix $(LIBDIR)/,libncp_petsc.a $(call shared_names,ncp_petsc))

ifneq ($(PETSC_FOUND),)
ALL += $(PETSC_STATIC_LIB) $(PETSC_SHARED_LIB)
PROGRAMS += $(if $(INIH_FOUND),$(HYDROGEN_MPI))
MANUALS += $(if $(INIH_FOUND),examples/hydrogen/distributed/ncp-hydrogen-mpi.1)
INSTALL_TARGETS += install-petsc
else
NOT_TIDIED += $(PETSC_SOURCES) $(HYDROGEN_MPI_SOURCES)
endif

.PHONY: install-petsc
install-petsc: $(PETSC_STATIC_LIB) $(PETSC_SHARED_LIB)
	$(call install_files,644,$(INCLUDEDIR)/ncp,include/ncp/petsc.h)
	$(call install_files,644,$(LIBDIR),$(PETSC_STATIC_LIB))
	$(call install_shared,ncp_petsc)
	$(call install_template,$(LIBDIR)/pkgconfig,ncp-petsc.pc)
