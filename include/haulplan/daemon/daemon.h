/* The daemon: it watches the queue, and has worker processes plan what is due. */
#ifndef HAULPLAN_DAEMON_DAEMON_H
#define HAULPLAN_DAEMON_DAEMON_H

#include "haulplan/daemon/settings.h"

/* Runs until SIGTERM or SIGINT or, with `once`, until nothing is due. SIGHUP reads the settings
 * from `source` again. Returns false after an error, which it has logged. */
bool daemon_run(SettingsSource source, const Settings *settings, bool once);

#endif
