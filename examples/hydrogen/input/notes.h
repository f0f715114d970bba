/* Settings that are valid, but probably not what the user meant. */
#ifndef HYDROGEN_NOTES_H
#define HYDROGEN_NOTES_H

#include "input/settings.h"

/* Prints a note for each setting that will have no effect, and for a default that is easily overlooked. */
void note_idle_settings(const case_settings *settings, const process_group *group);

/* Writes a warning if water starts at another pressure than the outlet beside it because only one of the two
 * was set, and otherwise an empty text. */
void warn_of_one_pressure(const case_settings *settings, message *warning);

#endif
