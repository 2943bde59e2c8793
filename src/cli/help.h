/* Help pages, made from the commands' declarations. */
#ifndef HAULPLAN_CLI_HELP_H
#define HAULPLAN_CLI_HELP_H

#include "cli/declaration.h"

/* `commands` ends with NULL. */
void help_print_overview(const Command *const *commands, FILE *stream);
void help_print_command(const Command *command, FILE *stream);
void help_print_usage(const Command *command, FILE *stream);

#endif
