/* The signals that a service with workers handles. */
#ifndef HAULPLAN_DAEMON_SIGNALS_H
#define HAULPLAN_DAEMON_SIGNALS_H

/* Blocks SIGTERM, SIGINT, SIGHUP and SIGCHLD, and returns a signalfd for them, or -1. Call it
 * before opening any file. */
int signals_open(void);

#endif
