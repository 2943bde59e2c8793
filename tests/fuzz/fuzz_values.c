/* Single values: numbers, dates, headings, number formats and the daemon's timestamps. */
#include "fuzzing.h"

#include "formats/read/cell_styles.h"
#include "formats/read/date_text.h"
#include "formats/read/headings.h"
#include "formats/read/number_text.h"
#include "haulplan/model/timestamp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What is written can be read back, unless its year has left the four digits. */
static void check_timestamp(const char *text, TimeZone *zone, TimestampEdge edge) {
    Instant instant = 0;
    Instant again = 0;
    if (timestamp_parse(text, zone, edge, &instant)) {
        TimestampText written = timestamp_format_utc(instant);
        require(!timestamp_parse(written.text, zone, edge, &again) || again == instant);
        timestamp_format(instant, zone);
    }
}

/* The daemon accepts what the import stores, and both read an ISO text alike. */
static void check_date(const char *text, const char *stored) {
    Instant instant = 0;
    Instant direct = 0;
    if (*stored) {
        require(timestamp_parse(stored, NULL, TIMESTAMP_UNTIL, &instant));
        require(!timestamp_parse(text, NULL, TIMESTAMP_UNTIL, &direct) || direct == instant);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static TimeZone *zone;
    zone = zone ? zone : time_zone_open("America/Sao_Paulo");
    char *text = strndup((const char *)data, size);
    check_timestamp(text, NULL, TIMESTAMP_FROM);
    check_timestamp(text, zone, TIMESTAMP_FROM);
    check_timestamp(text, zone, TIMESTAMP_UNTIL);

    DateText date = date_text_parse(text);
    check_date(text, date.day_first);
    check_date(text, date.month_first);

    NumberText number = number_text_parse(text, true);
    require(!isinf(number.with_point) && !isinf(number.with_comma));
    if (!*number.unit && !isnan(number.with_point) && !text[strspn(text, "0123456789.eE+-")]) {
        require(number.with_point == strtod(text, NULL));
    }
    unit_scale(VALUE_MONEY, number.unit);
    Heading heading = heading_of(text);
    heading_likeness(&heading, RECORD_COSTS, (int32_t)(size % 9));
    cell_style_of_format(text);
    free(text);
    return 0;
}
