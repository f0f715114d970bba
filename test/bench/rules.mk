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

# A field suite is kept outside the project. Its drivers are built as a user would: at -O2, on the shared library.
FIELD_BUILD := $(BUILD)/field
FIELD_FLAGS = -O2 -g -Iinclude -I$(FIELD) -DFIELD='"$(abspath $(FIELD))"'
FIELD_MODELS = $(FIELD)/workload.c $(wildcard $(FIELD)/models/*.c)
FIELD_NCP = $(SHARED_LIB) -Wl,-rpath,$(abspath $(BUILD)/lib)

HELP += "bench-field: race the field suite in FIELD=DIR against PETSc and Bullet, which it installs (bench-field-models and bench-field-dense are its halves)"

.PHONY: bench-field bench-field-dense field-suite
bench-field:
	@$(MAKE) --no-print-directory bench-field-models
	@$(if $(WORKLOADS),:,$(MAKE) --no-print-directory bench-field-dense)

field-suite:
	$(if $(wildcard $(FIELD)/peers.tsv),,$(error FIELD=DIR must name a field suite, with its peers.tsv))
	@mkdir -p $(FIELD_BUILD)

$(eval $(call petsc_target,bench-field-models))
bench-field-models-now: field-suite $(SHARED_LIB)
	$(if $(and $(RECORD),$(WORKLOADS)),$(error RECORD takes whole tables, so leave out WORKLOADS))
	@$(CC) $(FIELD_FLAGS) -o $(FIELD_BUILD)/with_ncp $(FIELD)/with_ncp.c $(FIELD_MODELS) $(FIELD_NCP) -lm
	@$(CC) $(FIELD_FLAGS) $(PETSC_CFLAGS) -o $(FIELD_BUILD)/with_petsc $(FIELD)/with_petsc.c $(FIELD_MODELS) $(PETSC_LIBS) -lm
	@$(call recorded,docs/performance.md,bench-field-models) $(PYTHON) -B test/bench/field.py models $(FIELD_BUILD) \
		$(FIELD)/peers.tsv $(WORKLOADS)

bench-field-dense: field-suite $(SHARED_LIB)
	@pkg-config --exists bullet-float64 || $(call install_packages,libbullet-dev)
	@$(CXX) $(FIELD_FLAGS) -DBT_USE_DOUBLE_PRECISION -o $(FIELD_BUILD)/dense $(FIELD)/dense.cpp $(FIELD_NCP) \
		$$(pkg-config --cflags --libs bullet-float64)
	@$(call recorded,docs/performance.md,$@) $(PYTHON) -B test/bench/field.py dense $(FIELD_BUILD)
