# PETSc's pkg-config file leaves out MPI. Its headers do not pass our warnings.
# `make PETSC_FOUND=` leaves out all that needs it.
PETSC_FOUND := $(shell pkg-config --exists PETSc mpi 2>/dev/null && echo yes)
PETSC_CFLAGS ?= $(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I PETSc mpi))
PETSC_LIBS ?= $(shell pkg-config --libs PETSc mpi)

.PHONY: deps-petsc
deps-petsc:
	@$(call install_packages,libpetsc-real-dev libpetsc3.18-dev-examples openmpi-bin)

# Defines a target that needs PETSc: installs it if it is missing, then makes TARGET-now in a make that sees it.
define petsc_target
.PHONY: $(1) $(1)-now
$(1): $(if $(PETSC_FOUND),,deps-petsc)
	@$$(MAKE) --no-print-directory $(1)-now
endef

PETSC_STATIC_LIB := $(BUILD)/lib/libncp_petsc.a
PETSC_SHARED_LIB := $(BUILD)/lib/libncp_petsc.so
PETSC_SOURCES := $(wildcard lib/petsc/*.c)
HYDROGEN_MPI := $(BUILD)/bin/ncp-hydrogen-mpi
HYDROGEN_MPI_SOURCES := $(wildcard examples/hydrogen/distributed/*.c)

$(BUILD)/obj/lib/petsc/%: AREA_FLAGS += $(PETSC_CFLAGS)
$(BUILD)/obj/examples/hydrogen/distributed/%: AREA_FLAGS += $(PETSC_CFLAGS)

$(PETSC_STATIC_LIB): $(call objects,$(PETSC_SOURCES))
	$(call step,AR) rm -f $@ && $(AR) qcs $@ $^

# -dll_append loads it by its path, and it finds libncp beside itself.
$(PETSC_SHARED_LIB).$(VERSION): $(call objects,$(PETSC_SOURCES)) $(SHARED_LIB)
	$(LINK) -shared -Wl,-soname,libncp_petsc.so.$(SOVERSION) -Wl,-rpath,'$$ORIGIN' -L$(@D) -lncp $(PETSC_LIBS)

$(PETSC_SHARED_LIB): $(PETSC_SHARED_LIB).$(VERSION)
	@ln -sf $(<F) $@.$(SOVERSION) && ln -sf $(<F) $@

$(HYDROGEN_MPI): $(call objects,$(HYDROGEN_MPI_SOURCES)) $(HYDROGEN_SHARED_OBJECTS) $(PETSC_STATIC_LIB) $(STATIC_LIB)
	$(LINK) $(HYDROGEN_LIBS) $(PETSC_LIBS)

INSTALLED += $(INCLUDEDIR)/ncp/petsc.h $(LIBDIR)/pkgconfig/ncp-petsc.pc $(BINDIR)/ncp-hydrogen-mpi \
	$(MANDIR)/man1/ncp-hydrogen-mpi.1 $(addprefix $(LIBDIR)/libncp_petsc.,a so so.$(SOVERSION) so.$(VERSION))

ifneq ($(PETSC_FOUND),)
ALL += $(PETSC_STATIC_LIB) $(PETSC_SHARED_LIB)
PROGRAMS += $(HYDROGEN_MPI)
MANUALS += examples/hydrogen/distributed/ncp-hydrogen-mpi.1
INSTALL_TARGETS += install-petsc
else
NOT_TIDIED += $(PETSC_SOURCES) $(HYDROGEN_MPI_SOURCES)
endif

.PHONY: install-petsc
install-petsc: $(PETSC_STATIC_LIB) $(PETSC_SHARED_LIB)
	$(call install_files,644,$(INCLUDEDIR)/ncp,include/ncp/petsc.h)
	$(call install_files,644,$(LIBDIR),$(PETSC_STATIC_LIB) $(PETSC_SHARED_LIB).$(VERSION))
	ln -sf libncp_petsc.so.$(VERSION) '$(DESTDIR)$(LIBDIR)/libncp_petsc.so.$(SOVERSION)'
	ln -sf libncp_petsc.so.$(VERSION) '$(DESTDIR)$(LIBDIR)/libncp_petsc.so'
	$(call install_template,$(LIBDIR)/pkgconfig,ncp-petsc.pc)
