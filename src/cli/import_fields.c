/* haulplan import fields: what each kind of file may hold. */
#include "cli/importing.h"

#include <string.h>

static const char *type_in_words(ValueType type) {
    static const char *const WORDS[VALUE_POSITION + 1] = {
        [VALUE_PLACE] = "a place",         [VALUE_POINT] = "latitude,longitude",
        [VALUE_UNIT] = "a unit",           [VALUE_LANE] = "two places",
        [VALUE_PERIODS] = "hours",         [VALUE_ZONE] = "a time zone",
        [VALUE_PAUSE] = "a kind of pause", [VALUE_TIMESTAMP] = "a date or time",
        [VALUE_FLAG] = "yes or no",        [VALUE_MONEY] = "money",
        [VALUE_MINUTES] = "a duration",    [VALUE_KM] = "a distance"};
    return WORDS[type] ? WORDS[type] : value_is_text(type) ? "text" : "a number";
}

void import_print_fields(void) {
    for (RecordKind kind = 0; kind < RECORD_KIND_COUNT; kind++) {
        printf("%s%s\n", kind ? "\n" : "", record_kind_names[kind]);
        for (const RecordField *field = record_fields(kind); field->name; field++) {
            if (!strstr(field->name, "_area")) {
                printf("  %-24s%s%s\n", field->name, type_in_words(field->type),
                       field->need == NEED_REQUIRED ? ", required"
                       : field->need == NEED_ONE_OF ? ", one of those so marked is required"
                                                    : "");
            }
        }
    }
}
