/* Single values: numbers, dates, headings, number formats and the daemon's timestamps. */
#include "fuzzing.h"

#include "formats/places/place_name.h"
#include "formats/read/cell_styles.h"
#include "formats/read/date_text.h"
#include "formats/read/headings.h"
#include "formats/read/number_text.h"
#include "formats/read/units_text.h"
#include "formats/read/when_text.h"
#include "haulplan/formats/table_reader.h"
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
    unit_fits(VALUE_MONEY, number.unit);
    Heading heading = heading_of(text);
    const RecordField *field = &record_fields(RECORD_COSTS)[size % 9];
    heading_likeness(&heading, field);
    Meaning meaning = meaning_of(text);
    meaning_match(&meaning, field->phrases);
    WhenText when = when_text_parse(text, (WhenHabits){size % 2, size % 3 == 0, LEAP_YEAR});
    require(date_text_is_given(&when.from) || !date_text_is_given(&when.until));
    require(!(duration_text_minutes(text) < 0));
    cell_of_iso_text(text, (CellStyle){0}, &(CellText){""});
    town_key_of(text);
    Arena arena = {0};
    typed_periods_in_notation(text, &arena, &(Error){0});
    arena_free(&arena);
    cell_style_of_format(text);
    free(text);
    return 0;
}
