/* Places, tags and messages, for every step of reading a batch. */
#include "store/input/reader.h"

#include "store/schema/schema_sql.h"

#include <stdlib.h>
#include <string.h>

Row *reader_query(BatchReader *reader, const char *sql) {
    statement_close(reader->row.statement);
    reader->row.statement = statement_open(reader->database, sql);
    return &reader->row;
}

Row *reader_select(BatchReader *reader, const char *table, const char *rest) {
    const char *select = schema_select_sql(schema_table(table), &reader->scratch);
    return reader_query(reader, arena_format(&reader->scratch, "%s %s", select, rest));
}

/* Blank names are few, and sort before or after the printable ASCII ones. */
const char *const *reader_scope_names(BatchReader *reader, const char *table, const char *name) {
    enum { MOST_NAMES = 64 };
    const char **names = arena_zeroed(&reader->scratch, MOST_NAMES + 1, sizeof *names);
    names[0] = name;
    if (strcmp(name, DEFAULT_NAME) != 0) {
        return names;
    }
    const char *column = schema_scope_column(schema_table(table))->name;
    Statement *next = statement_open(
        reader->database, arena_format(&reader->scratch, "SELECT min(%s) FROM %s WHERE %s >= ?",
                                       column, table, column));
    const char *from = "";
    for (int32_t count = 1; count < MOST_NAMES; statement_reset(next)) {
        bind_text(next, from);
        Cell found = statement_next(next) ? column_cell(next, 0) : (Cell){.type = CELL_NULL};
        if (found.type != CELL_TEXT || strcmp(found.bytes, from) < 0) {
            break;
        }
        if (text_is_blank(found.bytes, (size_t)found.length)) {
            names[count++] = arena_text(&reader->scratch, found.bytes);
        }
        bool printable = found.bytes[0] > ' ' && found.bytes[0] <= '~';
        from = printable ? "\x7f" : arena_format(&reader->scratch, "%s\x01", found.bytes);
    }
    statement_close(next);
    return names;
}

bool reader_refuse(BatchReader *reader, Error *error, const char *code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(&reader->scratch, format, arguments);
    va_end(arguments);
    messages_add(reader->messages, SEVERITY_ERROR, code, "batches", reader->label, "%s", text);
    return FAIL(error, ERROR_INPUT, "%s", text);
}

void reader_report_conflict(BatchReader *reader, const char *table, const char *first,
                            const char *second, const char *column) {
    messages_add(reader->messages, SEVERITY_ERROR, "conflicting_rows", table, first,
                 "The rows '%s' and '%s' of %s match each other but disagree on %s. They, and any "
                 "others that match them, are not used.",
                 first, second, table, column);
}

PlaceId reader_place(BatchReader *reader, Cell code) {
    if (!code.bytes) {
        return NONE;
    }
    Network *network = &reader->problem->network;
    PlaceId place = code_set_add(&reader->places, code.bytes, (size_t)code.length);
    if (place == network->place_count) {
        network->place_count++;
        RESERVE(network->places, reader->place_capacity, network->place_count);
        RESERVE(reader->input->place_notes, reader->note_capacity, network->place_count);
        network->places[place] = (Place){.code = arena_text(&reader->problem->arena, code.bytes)};
        reader->input->place_notes[place] = (PlaceNote){0};
    }
    return place;
}

PlaceId reader_find_place(BatchReader *reader, Cell code) {
    bool may_match = code.type == CELL_TEXT && code.length <= reader->limits.max_text_bytes;
    return may_match ? code_set_find(&reader->places, code.bytes, (size_t)code.length) : NONE;
}

bool gives_operations_column(BatchReader *reader, const char *table, int column) {
    bool given = row_gives(&reader->row, column);
    if (given && !reader->operations_column) {
        reader->operations_column = arena_format(&reader->scratch, "%s.%s", table,
                                                 column_name(reader->row.statement, column));
    }
    return given;
}

Money read_operations_rate(BatchReader *reader, const char *table, int column) {
    Money rate = row_money(&reader->row, column, 0);
    return rate > 0 && gives_operations_column(reader, table, column) ? rate : 0;
}

bool reader_check_place_count(BatchReader *reader, Error *error) {
    return reader->places.count <= reader->limits.max_places ||
           reader_refuse(reader, error, "too_many_places",
                         "The batch's orders and vehicles name more than %d places, which is the "
                         "limit (the setting max_places).",
                         reader->limits.max_places);
}

void require_known_place(BatchReader *reader, const char *column, PlaceId place) {
    if (place != NONE && !reader->input->place_notes[place].known) {
        row_fault(&reader->row,
                  "%s '%s' is an unknown place; it needs a usable row in locations, or one in "
                  "costs with cost_table '%s'",
                  column, quote_text(reader->problem->network.places[place].code).text,
                  quote_text(reader->cost_table).text);
    }
}

static int compare_tags(const void *left, const void *right) {
    return compare64(*(const int32_t *)left, *(const int32_t *)right);
}

static TagSet parse_tags(BatchReader *reader, const char *list) {
    size_t most = 1;
    for (const char *c = list; *c; c++) {
        most += *c == ',';
    }
    int32_t *tags = arena_zeroed(&reader->problem->arena, most, sizeof *tags);
    for (size_t i = 0; i < most; i++) {
        size_t length = strcspn(list, ",");
        tags[i] = code_set_add(&reader->tags, list, length);
        list += length + 1;
    }
    qsort(tags, most, sizeof *tags, compare_tags);
    int32_t count = 0;
    for (size_t i = 0; i < most; i++) {
        if (tags[i] != NONE && (count == 0 || tags[i] != tags[count - 1])) {
            tags[count++] = tags[i];
        }
    }
    return (TagSet){tags, count};
}

int32_t reader_tag_list(BatchReader *reader, Cell list) {
    if (!list.bytes) {
        return NONE;
    }
    int32_t count = reader->tag_list_texts.count;
    int32_t index = code_set_add(&reader->tag_list_texts, list.bytes, (size_t)list.length);
    if (index == count) {
        RESERVE(reader->tag_lists, reader->tag_list_capacity, count + 1);
        reader->tag_lists[index] = parse_tags(reader, list.bytes);
    }
    return index;
}
