HELP += "test-petsc: test libncp_petsc and ncp-hydrogen-mpi on 1, 2 and 4 ranks; installs PETSc"
NOT_TIDIED += $(if $(PETSC_FOUND),,$(wildcard test/petsc/*.c))

SCENARIO_PROGRAMS := $(addprefix $(BUILD)/test/petsc/,general_form local_pairs one_rank_fails fallbacks snes_type \
	snes_answers)
$(BUILD)/obj/test/petsc/%: AREA_FLAGS += -Ilib $(PETSC_CFLAGS)
$(SCENARIO_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $(call objects,test/petsc/scenario.c test/petsc/ring.c) \
		$(PETSC_STATIC_LIB) $(STATIC_LIB)
	$(LINK) $(PETSC_LIBS)

# PETSc's tutorials, unchanged, and linked with nothing of ours.
PETSC_EXAMPLES ?= $(firstword $(wildcard $(shell $(PKG_CONFIG) --variable=prefix PETSc 2>/dev/null)/share/petsc/examples/src \
	/usr/share/petsc/*/share/petsc/examples/src))
TUTORIALS := $(addprefix $(BUILD)/tutorials/,snes/tutorials/ex9 snes/tutorials/ex58 ts/tutorials/ex21)
$(TUTORIALS): $(BUILD)/tutorials/%:
	@[ -f '$(PETSC_EXAMPLES)/$*.c' ] || { echo "PETSc's $*.c is missing: make deps-petsc, or set PETSC_EXAMPLES."; exit 1; }
	$(call step,CC) $(CC) -O2 $(PETSC_CFLAGS) -o $@ $(PETSC_EXAMPLES)/$*.c $(PETSC_LIBS) -lm

$(eval $(call petsc_target,test-petsc))
# Some installations, such as conda-forge's, come without the tutorials.
WITHOUT_TUTORIALS = $(if $(wildcard $(PETSC_EXAMPLES)/snes/tutorials/ex9.c),,test/petsc/test_tutorials.py)
test-petsc-now: all $(SCENARIO_PROGRAMS) $(if $(WITHOUT_TUTORIALS),,$(TUTORIALS))
	@$(if $(WITHOUT_TUTORIALS),echo "Left out: the tests with PETSc's tutorials (make deps-petsc or set PETSC_EXAMPLES)")
	@$(RUN_TESTS) $(filter-out $(WITHOUT_TUTORIALS),$(filter $(or $(ONLY),test/)%,$(wildcard test/petsc/test_*.py)))

HELP += "bench-ranks: the speed-up on two ranks beside SNESVI's, reductions, and memory for each rank"
$(eval $(call petsc_target,bench-ranks))
bench-ranks-now: $(PETSC_SHARED_LIB) $(HYDROGEN_MPI) $(TUTORIALS)
	@OPENBLAS_NUM_THREADS=1 OMP_THREAD_LIMIT=1 $(call recorded,docs/petsc.md,bench-ranks) \
		$(PYTHON) -B test/petsc/speedup.py $(BUILD)
