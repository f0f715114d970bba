$(BUILD)/obj/test/hydrogen/%: AREA_FLAGS += $(HYDROGEN_FLAGS)
$(call tests_of,hydrogen): $(HYDROGEN_PHYSICS_OBJECTS) $(call objects,examples/hydrogen/run/stepping.c examples/hydrogen/run/continuation.c)
PACKAGES += locales
