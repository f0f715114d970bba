.PHONY: lint format
HELP += "lint: check layout, warnings, types and includes (FILES='lib/linear test/linear': only there)" \
	"format: rewrite the same C files in the project's layout"

# The files of an earlier release stay as they were.
LINTED := $(filter-out test/compatibility/0.1.0/%,\
	$(sort $(shell find $(or $(FILES),include lib examples test docs pkgconfig .ci) -type f 2>/dev/null)))
LINTED_C := $(filter %.c %.h,$(LINTED))
LINTED_PYTHON := $(filter %.py,$(LINTED))
TYPED_PYTHON := $(foreach file,$(LINTED_PYTHON),$(if $(filter test_%,$(notdir $(file))),,$(file)))
LINTED_SHELL := $(filter %.sh .ci/run,$(LINTED))
TIDIED := $(patsubst %.c,$(BUILD)/obj/%.tidy,$(filter-out $(NOT_TIDIED),$(filter %.c,$(LINTED))))

# gcc's warnings, then clang's with clang-tidy's checks.
$(BUILD)/obj/%.tidy: %.c .clang-tidy
	$(call step,LINT) gcc $(SOURCE_FLAGS) -Werror -fsyntax-only -MMD -MP -MF $@.d -MT $@ $<
	@clang-tidy --quiet $< -- $(SOURCE_FLAGS) -Wno-gnu-zero-variadic-macro-arguments -fno-caret-diagnostics
	@touch $@

lint: $(TIDIED)
	$(if $(LINTED_C),@clang-format --dry-run --Werror $(LINTED_C))
	$(if $(LINTED_C),@$(PYTHON) .ci/check_includes.py $(LINTED_C))
	$(if $(LINTED_SHELL),@shellcheck $(LINTED_SHELL))
	$(if $(LINTED_PYTHON),@flake8 $(LINTED_PYTHON))
	@$(foreach folder,$(sort $(dir $(TYPED_PYTHON))),MYPYPATH=test mypy --strict --no-error-summary \
		--cache-dir=$(BUILD)/mypy $(filter $(wildcard $(folder)*.py),$(TYPED_PYTHON)) &&) true

format:
	@clang-format -i $(LINTED_C)
