# The one-file examples. Each checks its own answer, and the tests run them all.
EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/*.c))
TEST_NEEDS += $(EXAMPLES)
HELP += "examples: build the one-file examples in $(BUILD)/examples"

$(EXAMPLES): $(BUILD)/%: $(BUILD)/obj/%.o $(STATIC_LIB)
	$(LINK)

.PHONY: examples
examples: $(EXAMPLES)
