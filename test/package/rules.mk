.PHONY: test-package
HELP += "test-package: install from a tarball and from a clone, and build clients; installs CMake, git and gfortran"

test-package:
	@$(call install_packages,cmake git gfortran)
	@$(RUN_TESTS) $(call chosen,,$(wildcard test/package/test_*.py))
