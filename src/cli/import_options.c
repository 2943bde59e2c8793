/* Turns options into an import's target and into the way its files are read. */
#include "cli/import_options.h"

#include "haulplan/model/timestamp.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

typedef enum OptionType { OPTION_TEXT, OPTION_FLAG, OPTION_NUMBER, OPTION_WHOLE } OptionType;

/* An option that sets a column. */
typedef struct ColumnOption {
    const char *name, *column;
    OptionType type;
    double least, most;         /* a flag sets `most` */
    const char *const *choices; /* of text; NULL for any */
} ColumnOption;

static const ColumnOption BATCH_COLUMNS[] = {
    {"objective", "objective", .choices = (const char *const[]){"cost", "time", NULL}},
    {"method", "method", .choices = (const char *const[]){"auto", "classic", NULL}},
    {"vehicle-use", "vehicle_use",
     .choices = (const char *const[]){"auto", "all", "as_needed", NULL}},
    {"load-sizing", "load_sizing", .choices = (const char *const[]){"fixed", "by_vehicle", NULL}},
    {"max-vehicles", "max_vehicles", OPTION_WHOLE, .least = 1, .most = INT32_MAX},
    {"fleet-sweep", "fleet_sweep", OPTION_FLAG, .most = 1},
    {"time-limit", "time_limit_s", OPTION_NUMBER, .least = 0.001, .most = 604800},
    {"time-zone", "time_zone", .type = OPTION_TEXT},
    {0},
};

static const ColumnOption RULE_COLUMNS[] = {
    {"currency", "currency", .type = OPTION_TEXT},
    {"symmetric", "symmetric", OPTION_FLAG, .most = 1},
    {"no-symmetric", "symmetric", OPTION_FLAG, .most = 0},
    {"empty-ratio", "empty_ratio", OPTION_NUMBER, .least = 0, .most = 1000},
    {"loaded-per-km", "loaded_per_km", OPTION_NUMBER, .least = 0, .most = 1e9},
    {"empty-per-km", "empty_per_km", OPTION_NUMBER, .least = 0, .most = 1e9},
    {"speed-kmh", "speed_kmh", OPTION_NUMBER, .least = 0.001, .most = 1e4},
    {"road-factor", "road_factor", OPTION_NUMBER, .least = 0.001, .most = 1000},
    {0},
};

void assignments_set(Assignments *assignments, const char *column, Value value) {
    int32_t i = 0;
    while (i < assignments->count && strcmp(assignments->columns[i], column) != 0) {
        i++;
    }
    assignments->columns[i] = column;
    assignments->values[i] = value;
    assignments->count += i == assignments->count;
}

static bool parse_value(const Invocation *call, const ColumnOption *option, Value *value) {
    int choice = 0;
    int64_t whole = 0;
    switch (option->type) {
    case OPTION_TEXT:
        value->text = option_text(call, option->name);
        return !option->choices || option_choice(call, option->name, option->choices, &choice);
    case OPTION_FLAG:
        value->number = option->most;
        return true;
    case OPTION_NUMBER:
        return option_number(call, option->name, option->least, option->most, &value->number);
    default:
        if (!option_integer(call, option->name, (int64_t)option->least, (int64_t)option->most,
                            &whole)) {
            return false;
        }
        value->number = (double)whole;
        return true;
    }
}

static bool parse_columns(const Invocation *call, const ColumnOption *options,
                          Assignments *assignments) {
    for (const ColumnOption *option = options; option->name; option++) {
        Value value = {.number = NAN};
        if (!option_given(call, option->name)) {
            continue;
        }
        if (!parse_value(call, option, &value)) {
            return false;
        }
        assignments_set(assignments, option->column, value);
    }
    return true;
}

static bool check_zone(const Invocation *call) {
    const char *name = option_text(call, "time-zone");
    TimeZone *zone = name ? time_zone_open(name) : NULL;
    if (name && !zone) {
        command_misused(call, "--time-zone must be an IANA name such as Europe/Lisbon, not '%s'",
                        name);
        return false;
    }
    if (zone) {
        time_zone_close(zone);
    }
    return true;
}

static bool parse_fleet_columns(const Invocation *call, ImportTarget *target) {
    const char *rule = option_text(call, "hours-rule");
    const char *typed = option_text(call, "shifts");
    Error error;
    const char *shifts = typed ? typed_periods_in_notation(typed, &target->arena, &error) : NULL;
    if (typed && !shifts) {
        command_misused(
            call,
            "--shifts must be such as 6-18 or 'Mo-Fr 06:00-18:00; Sa 06:00-12:00', not '%s' (%s)",
            typed, error.text);
        return false;
    }
    if (shifts != typed) {
        command_note("read --shifts as '%s'", shifts);
    }
    if (shifts) {
        assignments_set(&target->fleet_columns, "shifts", (Value){.text = shifts});
    }
    if (rule) {
        assignments_set(&target->fleet_columns, "hours_rule", (Value){.text = rule});
    }
    return true;
}

bool import_target_parse(const Invocation *call, ImportTarget *target) {
    bool replace = option_given(call, "replace");
    bool append = option_given(call, "append");
    if (replace && append) {
        command_misused(call, "give --replace or --append, not both");
        return false;
    }
    target->mode = replace ? IMPORT_REPLACE : append ? IMPORT_APPEND : IMPORT_PLAIN;
    target->reference = call->batch_reference;
    target->batch_id = call->batch_id;
    target->fleet = option_text(call, "fleet");
    target->cost_table = option_text(call, "cost-table");
    target->row_order = option_given(call, "row-order");
    target->dry_run = option_given(call, "dry-run");
    return check_zone(call) && parse_fleet_columns(call, target) &&
           parse_columns(call, BATCH_COLUMNS, &target->batch_options) &&
           parse_columns(call, RULE_COLUMNS, &target->cost_rules);
}

static const char *after_prefix(const char *value, const char *prefix) {
    size_t length = strlen(prefix);
    return strncmp(value, prefix, length) == 0 && value[length] == ':' ? value + length + 1 : NULL;
}

/* The value as it holds for one file; NULL if it is for another. */
static const char *value_for(const Invocation *call, const char *value, RecordKind kind,
                             const char *path) {
    const char *own = after_prefix(value, record_kind_names[kind]);
    own = own ? own : after_prefix(value, path);
    for (int32_t other = 0; other < RECORD_KIND_COUNT && !own; other++) {
        if (after_prefix(value, record_kind_names[other])) {
            return NULL;
        }
    }
    for (int i = 0; i < call->option_count && !own; i++) {
        if (strcmp(call->options[i].name, "costs") == 0 &&
            after_prefix(value, call->options[i].value)) {
            return NULL;
        }
    }
    return own ? own : value;
}

/* The field of that name in any kind, spelt with dashes or underscores; else NULL. */
static const char *field_named(const char *text, Arena *arena) {
    char *name = arena_text(arena, text);
    for (char *dash = name; (dash = strchr(dash, '-'));) {
        *dash = '_';
    }
    for (int32_t kind = 0; kind < RECORD_KIND_COUNT; kind++) {
        if (record_field_index((RecordKind)kind, name) >= 0) {
            return name;
        }
    }
    return NULL;
}

static bool is_column(const char *name) {
    bool found = false;
    for (RecordKind kind = 0; kind < RECORD_KIND_COUNT; kind++) {
        int32_t field = record_field_index(kind, name);
        found |= field >= 0 && record_fields(kind)[field].role == ROLE_COLUMN;
    }
    return found;
}

/* HEADING=FIELD is understood too, where it cannot be mistaken. */
static bool parse_mapping(const Invocation *call, const char *text, Arena *arena,
                          ColumnMapping *mapping) {
    const char *first = strchr(text, '=');
    const char *last = strrchr(text, '=');
    if (first) {
        const char *left =
            field_named(arena_format(arena, "%.*s", (int)(first - text), text), arena);
        const char *right = field_named(last + 1, arena);
        left = left && right && !is_column(left) && is_column(right) ? NULL : left;
        mapping->field = left ? left : right;
        mapping->heading = left ? first + 1 : arena_format(arena, "%.*s", (int)(last - text), text);
    }
    if (!mapping->field || !*mapping->heading) {
        command_misused(call,
                        "--map must be FIELD=HEADING, as in origin=Plant, with a field that "
                        "'haulplan import fields' lists; not '%s'",
                        text);
        return false;
    }
    return true;
}

static bool parse_separator(const Invocation *call, const char *text, char *separator) {
    static const char *const NAMES[][2] = {
        {"tab", "\t"}, {"\\t", "\t"}, {"comma", ","}, {"semicolon", ";"}};
    for (int32_t i = 0; text && i < ARRAY_LENGTH(NAMES); i++) {
        text = strcmp(text, NAMES[i][0]) == 0 ? NAMES[i][1] : text;
    }
    if (text && (text[1] || *text == '"' ||
                 !(ispunct((unsigned char)*text) || isblank((unsigned char)*text)))) {
        command_misused(call, "--separator must be one sign, such as ';', or tab, not '%s'", text);
        return false;
    }
    *separator = (char)(text ? *text : '\0');
    return true;
}

static bool parse_matrix(const Invocation *call, Arena *arena, TableOptions *options) {
    const char *choices[RECORD_FIELDS_MAX] = {NULL};
    int count = 0;
    for (const RecordField *field = record_fields(RECORD_COSTS); field->name; field++) {
        if (field->need == NEED_ONE_OF) {
            choices[count++] = field->name;
        }
    }
    for (int i = 0; i < call->option_count; i++) {
        GivenOption *option = &call->options[i];
        const char *name =
            strcmp(option->name, "matrix") == 0 ? field_named(option->value, arena) : NULL;
        option->value = name ? name : option->value;
    }
    int choice = count;
    bool parsed = option_choice(call, "matrix", choices, &choice);
    options->matrix = choices[choice];
    return parsed;
}

static bool parse_unit(const Invocation *call, const char *word, TableOptions *options) {
    static const ValueType TYPES[] = {VALUE_QUANTITY, VALUE_KM, VALUE_MINUTES};
    for (int32_t i = 0; i < ARRAY_LENGTH(TYPES); i++) {
        const Measure *measure = measure_named(TYPES[i], word);
        if (measure) {
            options->units[TYPES[i]] = measure;
            return true;
        }
    }
    command_misused(
        call, "--unit must be such as t, kg, lb, m3, km, miles, minutes or hours, not '%s'", word);
    return false;
}

static bool parse_for_file(const Invocation *call, Arena *arena, TableOptions *options) {
    options->mappings = arena_zeroed(arena, (size_t)call->option_count, sizeof *options->mappings);
    for (int i = 0; i < call->option_count; i++) {
        const GivenOption *option = &call->options[i];
        if (strcmp(option->name, "ignore") == 0) {
            options->mappings[options->mapping_count++].heading = option->value;
        } else if ((strcmp(option->name, "unit") == 0 &&
                    !parse_unit(call, option->value, options)) ||
                   (strcmp(option->name, "map") == 0 &&
                    !parse_mapping(call, option->value, arena,
                                   &options->mappings[options->mapping_count++]))) {
            return false;
        }
    }
    options->encoding = option_text(call, "encoding");
    options->sheet = option_text(call, "sheet");
    options->country = option_text(call, "country");
    options->transpose = option_given(call, "transpose");
    int decimal = READING_UNKNOWN;
    int dates = READING_UNKNOWN;
    bool parsed =
        option_choice(call, "decimal", (const char *const[]){"point", "comma", NULL}, &decimal) &&
        option_choice(call, "dates", (const char *const[]){"day-first", "month-first", NULL},
                      &dates) &&
        parse_separator(call, option_text(call, "separator"), &options->separator) &&
        parse_matrix(call, arena, options);
    options->decimal = (Reading)decimal;
    options->dates = (Reading)dates;
    return parsed;
}

bool table_options_parse(const Invocation *call, RecordKind kind, const char *path, Arena *arena,
                         TableOptions *options) {
    Invocation own = *call;
    own.options = arena_zeroed(arena, (size_t)call->option_count, sizeof *own.options);
    own.option_count = 0;
    for (int i = 0; i < call->option_count; i++) {
        const char *value = value_for(call, call->options[i].value, kind, path);
        if (value) {
            own.options[own.option_count++] = (GivenOption){call->options[i].name, value};
        }
    }
    bool counts_loads = kind == RECORD_ORDERS || record_kind_is_plan(kind);
    *options =
        (TableOptions){.max_text_bytes = call->settings.limits.max_text_bytes,
                       .max_records = counts_loads ? call->settings.limits.max_loads : INT64_MAX};
    return parse_for_file(&own, arena, options);
}
