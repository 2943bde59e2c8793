/* Reads a command line against a command's declaration. */
#ifndef HAULPLAN_CLI_ARGUMENTS_H
#define HAULPLAN_CLI_ARGUMENTS_H

#include "cli/command.h"

/* Fills all of the call but its settings from the words that follow the program's name, less the
 * command's own. Prints a usage error if it returns false. Free the call either way. */
bool arguments_parse(Invocation *call, char **words, int count);
void arguments_free(Invocation *call);

#endif
