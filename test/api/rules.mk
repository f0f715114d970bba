# A locale that writes one half as 0,5, for test_options.
PACKAGES += locales
COMMA_LOCALE := $(BUILD)/test/locales/comma/LC_NUMERIC
$(COMMA_LOCALE):
	$(call step,GEN) localedef -i de_DE -f ISO-8859-1 $(@D)

$(BUILD)/test/api/test_options: | $(COMMA_LOCALE)
