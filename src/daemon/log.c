/* Writes log entries, with fields for the journal or with a time for stderr. */
#include "daemon/log.h"

#include "haulplan/base/text.h"
#include "haulplan/model/timestamp.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <systemd/sd-journal.h>
#include <time.h>
#include <unistd.h>

enum { MAX_FIELDS = 7 };

static const char *const level_names[] = {
    [LOG_ERR] = "error", [LOG_WARNING] = "warning", [LOG_INFO] = "info", [LOG_DEBUG] = "debug"};

static int least_priority = LOG_INFO;
static bool to_journal;

/* Without journald, sending to it succeeds and does nothing, so its presence must be proven. */
static bool stderr_is_journal(void) {
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat file;
    if (!stream || fstat(STDERR_FILENO, &file) != 0) {
        return false;
    }
    char own[64];
    snprintf(own, sizeof own, "%ju:%ju", (uintmax_t)file.st_dev, (uintmax_t)file.st_ino);
    return strcmp(own, stream) == 0;
}

void log_configure(const char *level) {
    to_journal = stderr_is_journal();
    for (int priority = 0; priority < ARRAY_LENGTH(level_names); priority++) {
        if (level_names[priority] && strcmp(level_names[priority], level) == 0) {
            least_priority = priority;
        }
    }
}

static bool send_to_journal(LogEvent event, const char *message, Arena *arena) {
    char *fields[MAX_FIELDS];
    int count = 0;
    fields[count++] = arena_format(arena, "MESSAGE=%s", message);
    fields[count++] = arena_format(arena, "PRIORITY=%d", event.priority);
    fields[count++] = arena_text(arena, "SYSLOG_IDENTIFIER=haulplan");
    fields[count++] = arena_format(arena, "HAULPLAN_EVENT=%s", event.name);
    if (event.batch) {
        fields[count++] = arena_format(arena, "BATCH_ID=%" PRId64, event.batch->batch_id);
    }
    if (event.batch && *event.batch->reference) {
        fields[count++] = arena_format(arena, "BATCH_REFERENCE=%s", event.batch->reference);
    }
    if (event.status) {
        fields[count++] = arena_format(arena, "BATCH_STATUS=%s", text_safe(arena, event.status));
    }
    struct iovec parts[MAX_FIELDS];
    for (int i = 0; i < count; i++) {
        parts[i] = (struct iovec){fields[i], strlen(fields[i])};
    }
    return sd_journal_sendv(parts, count) == 0;
}

static const char *batch_prefix(const Claim *batch, Arena *arena) {
    if (!batch) {
        return "";
    }
    return *batch->reference
               ? arena_format(arena, "batch %" PRId64 " (%s) ", batch->batch_id, batch->reference)
               : arena_format(arena, "batch %" PRId64 " ", batch->batch_id);
}

void log_event(LogEvent event, const char *format, ...) {
    if (event.priority > least_priority) {
        return;
    }
    Arena arena = {0};
    va_list arguments;
    va_start(arguments, format);
    const char *text = text_safe(&arena, arena_vformat(&arena, format, arguments));
    va_end(arguments);
    const char *message = arena_format(&arena, "%s%s", batch_prefix(event.batch, &arena), text);
    if (!to_journal || !send_to_journal(event, message, &arena)) {
        fprintf(stderr, "%s %s: %s\n", timestamp_format_utc(time(NULL)).text,
                level_names[event.priority], message);
    }
    arena_free(&arena);
}

void log_result(const Claim *claim, const char *status, const char *summary) {
    int priority = strcmp(status, "done") == 0      ? LOG_INFO
                   : strcmp(status, "partial") == 0 ? LOG_WARNING
                                                    : LOG_ERR;
    log_event((LogEvent){priority, "batch_finished", claim, status}, "%s", summary);
}
