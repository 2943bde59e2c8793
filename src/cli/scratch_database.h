/* A database that lasts only as long as the command. A process has at most one. */
#ifndef HAULPLAN_CLI_SCRATCH_DATABASE_H
#define HAULPLAN_CLI_SCRATCH_DATABASE_H

#include "haulplan/daemon/settings.h"
#include "haulplan/store/database.h"

/* Creates it and points settings->database at it; NULL on failure. Its files are removed when the
 * process exits, or is ended by a signal that can be caught. */
Database *scratch_database_open(Settings *settings, Error *error);

#endif
