#include "support/allocation.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

int main(void) {
    /* Check's own four seconds are too few under a sanitizer on a busy machine. */
    if (setenv("CK_DEFAULT_TIMEOUT", "60", 0) != 0)
        return EXIT_FAILURE;
    allocation_watch_suitesparse();
    SRunner *runner = srunner_create(test_suite());
    srunner_run_all(runner, CK_ENV);
    const int run = srunner_ntests_run(runner);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    printf("%d passed, %d failed\n", run - failed, failed);
    return run > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
