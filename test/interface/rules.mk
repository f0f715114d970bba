.PHONY: options-page
HELP += "options-page: write docs/options.md from the library's table"

options-page: $(SHARED_LIB)
	$(PYTHON) test/interface/options_page.py $(abspath $<) >$(BUILD)/options.md
	cp $(BUILD)/options.md docs/options.md
