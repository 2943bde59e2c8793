/* What `plan` assumes in place of the files and options that it is not given. */
#ifndef HAULPLAN_CLI_PLAN_DEFAULTS_H
#define HAULPLAN_CLI_PLAN_DEFAULTS_H

#include "cli/importing.h"

/* Before the files are added: says how they are to be read. False after a usage error. */
bool plan_defaults_prepare(const Invocation *call, Importing *importing);

/* After they are read: adds the rates, the fleet and the start that are lacking. Each assumption is
 * put in importing->assumptions. */
bool plan_defaults_apply(const Invocation *call, Importing *importing, Error *error);

#endif
