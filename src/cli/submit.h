/* What `submit` and `replan` do once the batch is ready. */
#ifndef HAULPLAN_CLI_SUBMIT_H
#define HAULPLAN_CLI_SUBMIT_H

#include "cli/command.h"

void print_queued(Database *database, int64_t id);

/* Prints the outcome and the messages of a batch that has one. */
ExitStatus print_outcome_of(Database *database, int64_t id);

/* Shows the batch's progress, then its outcome and its messages. */
ExitStatus await_outcome(Database *database, int64_t id);

#endif
