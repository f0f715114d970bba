FORTRAN_PROBLEMS := $(BUILD)/obj/test/fortran/problems.o
OTHER_SUITES += $(if $(FC),$(BUILD)/test/fortran/test_module)

$(FORTRAN_PROBLEMS): $(MODULES)/ncp.o
$(BUILD)/obj/test/fortran/test_module.o: $(FORTRAN_PROBLEMS)
$(BUILD)/test/fortran/test_module: $(BUILD)/obj/test/fortran/test_module.o $(FORTRAN_PROBLEMS) $(FORTRAN_LIB) $(STATIC_LIB)
	$(LINK_FORTRAN)
