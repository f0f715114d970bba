# PETSc's pkg-config file leaves out MPI. Its headers do not pass our warnings.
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
