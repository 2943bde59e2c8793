/* Opening hours and shifts: any text is refused with a position, or gives well-formed periods. */
#include "fuzzing.h"

#include "haulplan/model/opening_hours.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_PERIODS = 100 };

/* Three weeks around a change of the clocks, in a zone that moves them by half an hour. */
static const Window SPAN = {1900800000, 1902600000};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static TimeZone *zone;
    zone = zone ? zone : time_zone_open("Australia/Lord_Howe");
    Arena arena = {0};
    char *text = memcpy(arena_zeroed(&arena, size + 1, 1), data, size);
    Error error;
    Periods periods = {0};
    const OpeningHours *hours = opening_hours_parse(text, &arena, &error);
    if (!hours) {
        long position = strtol(error.text + strlen("at character "), NULL, 10);
        require(position >= 1 && (size_t)position <= strlen(text) + 1);
    } else if (opening_hours_expand(hours, zone, SPAN, MOST_PERIODS, &arena, &periods)) {
        require(periods.items && periods.count <= MOST_PERIODS);
        Instant free_from = SPAN.from;
        for (int32_t i = 0; periods.items && i < periods.count; i++) {
            Window period = periods.items[i];
            require(free_from <= period.from && period.from <= period.until &&
                    period.until <= SPAN.until);
            free_from = period.until + 1;
        }
    }
    arena_free(&arena);
    return 0;
}
