/* What a model may hold that a complementarity solver cannot honour. */
#ifndef AMPL_REFUSAL_H
#define AMPL_REFUSAL_H

#include "model.h"

#include <stddef.h>

/* True, with a sentence in `why` that names the part, for a model that cannot be solved as it is written. */
bool model_is_refused(const nl_model *model, char *why, size_t size);

#endif
