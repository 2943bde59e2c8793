/* From the settings and a batch's input to its outcome. */
#ifndef HAULPLAN_DAEMON_SOLVING_H
#define HAULPLAN_DAEMON_SOLVING_H

#include "haulplan/daemon/settings.h"
#include "haulplan/solve/budget.h"
#include "haulplan/store/batch_input.h"

ReadOptions read_options_of(const Settings *settings, Instant claimed_at);

/* Without callbacks. */
SolveControl control_of(const Settings *settings, const BatchInput *input);

/* Plans the batch, anew or again. False if it is refused; free the outcome either way. */
bool solve_input(BatchInput *input, const SolveControl *control, Outcome *outcome, Error *error);

#endif
