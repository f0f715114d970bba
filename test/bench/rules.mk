BENCH := $(BUILD)/bin/ncp-bench
BENCH_SOURCES := $(wildcard test/bench/*.c)
BENCH_TARGETS := bench bench-slow bench-sizes bench-linearity bench-threads

HELP += "bench: time libncp beside tuned PETSc (WORKLOADS='put flash' for some rows); installs PETSc"
HELP += "bench-slow, bench-sizes, bench-linearity, bench-threads: the other tables of docs/performance.md (RECORD=1 writes them there)"
NOT_TIDIED += $(if $(PETSC_FOUND),,$(BENCH_SOURCES))

$(BUILD)/obj/test/bench/%: AREA_FLAGS += $(PETSC_CFLAGS) -Iexamples/hydrogen
$(BENCH): $(call objects,$(BENCH_SOURCES) $(wildcard examples/hydrogen/physics/*.c)) $(STATIC_LIB)
	$(LINK) $(PETSC_LIBS)

# $(call recorded,PAGE,NAME) COMMAND
recorded = $(if $(RECORD),$(PYTHON) -B test/bench/record.py $(1) $(2))

$(foreach target,$(BENCH_TARGETS),$(eval $(call petsc_target,$(target))))
$(BENCH_TARGETS:%=%-now): %-now: $(BENCH)
	$(if $(and $(RECORD),$(WORKLOADS)),$(error RECORD takes whole tables, so leave out WORKLOADS))
	@$(call recorded,docs/performance.md,$*) $(PYTHON) -B test/bench/tables.py $(BENCH) $* $(WORKLOADS)
	$(if $(and $(RECORD),$(filter bench-sizes,$*)),cp $(BUILD)/sizes.svg docs/figures/performance-sizes.svg)
