$(BUILD)/obj/test/hydrogen/%: AREA_FLAGS += $(HYDROGEN_FLAGS)
$(call tests_of,hydrogen): $(HYDROGEN_PHYSICS_OBJECTS)
PACKAGES += locales
