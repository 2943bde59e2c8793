/* What the daemon tells systemd. Outside systemd these do nothing. */
#ifndef HAULPLAN_DAEMON_SERVICE_H
#define HAULPLAN_DAEMON_SERVICE_H

#include <stdbool.h>

typedef struct Service {
    bool ready;
    double watchdog_interval_s; /* 0 if there is no watchdog */
    double next_ping_s, next_status_s;
    char status[256]; /* the last that was sent */
} Service;

Service service_begin(void);

/* Call it on each turn of the loop. It sends readiness the first time and after a reload, the
 * status when it has changed, and the watchdog's pings. Returns the seconds until the next ping is
 * due. */
double service_update(Service *service, const char *status);

void service_reloading(Service *service);
void service_stopping(void);

#endif
