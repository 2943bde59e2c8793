/* The daemon's log: the journal if stderr leads there, else stderr. Each entry is one safe line. */
#ifndef HAULPLAN_DAEMON_LOG_H
#define HAULPLAN_DAEMON_LOG_H

#include "haulplan/store/queue.h"

#include <syslog.h>

typedef struct LogEvent {
    int priority;       /* LOG_ERR, LOG_WARNING, LOG_INFO or LOG_DEBUG */
    const char *name;   /* stable; the journal's HAULPLAN_EVENT */
    const Claim *batch; /* or NULL */
    const char *status; /* the batch's final status, or NULL */
} LogEvent;

/* Takes the setting `log_level`. */
void log_configure(const char *level);

void log_event(LogEvent event, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Logs a batch's final status, at the priority that it deserves. */
void log_result(const Claim *claim, const char *status, const char *summary);

static inline LogEvent about_daemon(int priority, const char *name) {
    return (LogEvent){.priority = priority, .name = name};
}

static inline LogEvent about_batch(int priority, const char *name, const Claim *batch) {
    return (LogEvent){.priority = priority, .name = name, .batch = batch};
}

#endif
