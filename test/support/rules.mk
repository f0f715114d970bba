.PHONY: test coverage
HELP += "test: run the tests (ONLY=test/linear: those whose path starts so; EXCEPT=...: all the others)" \
	"coverage: run the tests and show which lines of lib/ they reach; installs gcovr"

CHECK_LIBS ?= $(or $(shell $(PKG_CONFIG) --libs check 2>/dev/null),$(error The tests need the library Check \
	(the package check, or check-devel on Red Hat), through pkg-config or through CHECK_CFLAGS and CHECK_LIBS))
CHECK_CFLAGS ?= $(if $(CHECK_LIBS),$(shell $(PKG_CONFIG) --cflags check 2>/dev/null))

# These need more packages, and have targets of their own.
TEST_AREAS := $(filter-out bench petsc package,$(notdir $(wildcard test/*)))
CHECK_PROGRAMS := $(foreach area,$(TEST_AREAS),$(call tests_of,$(area)))
TEST_SCRIPTS := $(wildcard $(TEST_AREAS:%=test/%/test_*.py))
starting = $(addprefix $(1),$(addsuffix %,$(2)))
chosen = $(filter-out $(call starting,$(1),$(EXCEPT) $(LEFT_OUT_TESTS)),$(filter $(call starting,$(1),$(or $(ONLY),test/)),$(2)))
CHOSEN_PROGRAMS := $(call chosen,$(BUILD)/,$(CHECK_PROGRAMS) $(OTHER_SUITES))
CHOSEN_SCRIPTS := $(call chosen,,$(TEST_SCRIPTS))

$(BUILD)/obj/test/%: AREA_FLAGS += -Ilib -Itest $(SUITESPARSE_CFLAGS) $(CHECK_CFLAGS) -DBUILD_DIR='"$(BUILD)"'
# Check's assertion macros rely on this extension.
$(BUILD)/obj/test/%: AREA_FLAGS += $(if $(findstring clang,$(COMPILER_VERSION)),-Wno-gnu-zero-variadic-macro-arguments)

# The library's own object code, with its allocations sent through allocation.c.
WATCHED_LIB := $(BUILD)/test/libncp_watched.a
$(WATCHED_LIB): $(STATIC_LIB)
	$(call step,CP) $(OBJCOPY) $(foreach name,malloc calloc realloc,\
		--redefine-sym $(SYMBOL_PREFIX)$(name)=$(SYMBOL_PREFIX)watched_$(name)) $< $@

helpers_of = $(call objects,$(filter-out test/$(1)/test_%,$(wildcard test/$(1)/*.c)))
$(foreach area,$(TEST_AREAS),$(eval $(call tests_of,$(area)): $(call helpers_of,$(area))))

$(CHECK_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $(call helpers_of,support) $(WATCHED_LIB)
	$(LINK) $(TEST_LIBS) $(CHECK_LIBS) -pthread

RUN_TESTS = BUILD='$(BUILD)' CC='$(CC)' CXX='$(CXX)' FC='$(FC)' CFLAGS='$(CFLAGS)' LIB_LIBS='$(LIB_LIBS)' \
	SHARED_LIB='$(SHARED_LIB)' $(PYTHON) test/support/run_tests.py

# The scripts take longest, so they start first.
test: $(CHOSEN_PROGRAMS) $(if $(CHOSEN_SCRIPTS),all $(TEST_NEEDS))
	@$(RUN_TESTS) $(CHOSEN_SCRIPTS) $(CHOSEN_PROGRAMS)

LEAST_COVERAGE := 99
coverage:
	@$(call install_packages,gcovr)
	@[ ! -d $(BUILD)/coverage ] || find $(BUILD)/coverage -name '*.gcda' -delete
	@$(MAKE) --no-print-directory test BUILD=$(BUILD)/coverage CC=gcc EXCEPT=test/interface PETSC_FOUND= \
		CFLAGS='-Og -g --coverage -fprofile-update=atomic'
	gcovr --filter lib/ --fail-under-line $(LEAST_COVERAGE) --txt - --html-details $(BUILD)/coverage/index.html \
		--print-summary $(BUILD)/coverage/obj/lib
