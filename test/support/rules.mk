# `make test` runs every suite; `make test ONLY=test/linear` those whose path starts so.
.PHONY: test

CHECK_CFLAGS ?= $(shell pkg-config --cflags check)
CHECK_LIBS ?= $(shell pkg-config --libs check)
OBJCOPY ?= objcopy

# These two need PETSc, and have targets of their own.
TEST_AREAS := $(filter-out bench petsc,$(notdir $(wildcard test/*)))
CHECK_PROGRAMS := $(foreach area,$(TEST_AREAS),$(call tests_of,$(area)))
TEST_SCRIPTS := $(wildcard $(TEST_AREAS:%=test/%/test_*.py))
CHOSEN_PROGRAMS := $(filter $(addprefix $(BUILD)/,$(addsuffix %,$(or $(ONLY),test/))),$(CHECK_PROGRAMS))
CHOSEN_SCRIPTS := $(filter $(addsuffix %,$(or $(ONLY),test/)),$(TEST_SCRIPTS))

$(BUILD)/obj/test/%: AREA_FLAGS += -Ilib -Itest $(SUITESPARSE_CFLAGS) $(CHECK_CFLAGS) -DBUILD_DIR='"$(BUILD)"'
# Check's assertion macros rely on this extension.
$(BUILD)/obj/test/%: AREA_FLAGS += $(if $(findstring clang,$(CC)),-Wno-gnu-zero-variadic-macro-arguments)

# The library's own object code, with its allocations sent through allocation.c.
WATCHED_LIB := $(BUILD)/test/libncp_watched.a
$(WATCHED_LIB): $(STATIC_LIB)
	$(call step,CP) $(OBJCOPY) $(foreach name,malloc calloc realloc,--redefine-sym $(name)=watched_$(name)) $< $@

helpers_of = $(call objects,$(filter-out test/$(1)/test_%,$(wildcard test/$(1)/*.c)))
$(foreach area,$(TEST_AREAS),$(eval $(call tests_of,$(area)): $(call helpers_of,$(area))))

$(CHECK_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $(call helpers_of,support) $(WATCHED_LIB)
	$(LINK) $(TEST_LIBS) $(CHECK_LIBS) -pthread

test: $(CHOSEN_PROGRAMS) $(if $(CHOSEN_SCRIPTS),all $(TEST_NEEDS)) $(if $(ONLY),,all $(TEST_NEEDS))
	@BUILD='$(BUILD)' CC='$(CC)' CFLAGS='$(CFLAGS)' $(PYTHON) test/support/run_tests.py \
		$(CHOSEN_PROGRAMS) $(CHOSEN_SCRIPTS)
