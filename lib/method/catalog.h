/* What each method needs of a problem, and how it starts. */
#ifndef NCP_METHOD_CATALOG_H
#define NCP_METHOD_CATALOG_H

#include "method/run.h"

bool ncp_method_applies(ncp_run *run, ncp_method method);

/* That condition in words, for a method that has one; NULL for the others. */
const char *ncp_method_needs(ncp_method method);

/* Runs the method from the caller's start. `is_first` says that the run is still there. */
ncp_status ncp_run_method(ncp_run *run, ncp_method method, bool is_first);

/* Takes Newton steps from the best point, for the last digits or to confirm that there are no more. */
ncp_status ncp_polish_best(ncp_run *run);

#endif
