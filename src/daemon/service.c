/* The sd_notify protocol. */
#include "daemon/service.h"

#include "haulplan/base/clock.h"
#include "haulplan/base/text.h"

#include <math.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#define MICROSECONDS 1e6
#define PINGS_PER_TIMEOUT 4
#define STATUS_INTERVAL_S 0.5

Service service_begin(void) {
    uint64_t timeout_us = 0;
    bool watched = sd_watchdog_enabled(false, &timeout_us) > 0;
    return (Service){.watchdog_interval_s =
                         watched ? (double)timeout_us / MICROSECONDS / PINGS_PER_TIMEOUT : 0};
}

double service_update(Service *service, const char *status) {
    double now_s = clock_seconds();
    char safe[sizeof service->status];
    text_safe_into(safe, sizeof safe, status);
    bool changed = strcmp(safe, service->status) != 0;
    if (!service->ready || (changed && now_s >= service->next_status_s)) {
        sd_notifyf(false, "%sSTATUS=%s", service->ready ? "" : "READY=1\n", safe);
        memcpy(service->status, safe, sizeof safe);
        service->ready = true;
        service->next_status_s = now_s + STATUS_INTERVAL_S;
    }
    if (service->watchdog_interval_s == 0) {
        return INFINITY;
    }
    if (now_s >= service->next_ping_s) {
        sd_notify(false, "WATCHDOG=1");
        service->next_ping_s = now_s + service->watchdog_interval_s;
    }
    return service->next_ping_s - now_s;
}

void service_reloading(Service *service) {
    sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%.0f", clock_seconds() * MICROSECONDS);
    service->ready = false;
}

void service_stopping(void) { sd_notify(false, "STOPPING=1\nSTATUS=Stopping"); }
