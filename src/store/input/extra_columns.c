/* Reads what a spreadsheet had beside the columns that planning understands: the user's own fields
 * of each order, and the headings that an import left out. Neither changes the plan. */
#include "store/input/reader.h"

#include <inttypes.h>
#include <string.h>

static void read_field(BatchReader *reader, Row *row, int32_t *capacity) {
    BatchInput *input = reader->input;
    Arena *arena = &reader->problem->arena;
    int64_t order_id = column_integer(row->statement, ORDER_FIELDS_ORDER_ID);
    const char *name = row_text(row, ORDER_FIELDS_NAME).bytes;
    const char *value = row_text(row, ORDER_FIELDS_VALUE).bytes;
    int64_t position = row_integer(row, ORDER_FIELDS_POSITION, INT64_MIN, NO_POSITION);
    if (row->fault_count > 0) {
        const char *key =
            arena_format(&reader->scratch, "%" PRId64 ", %s", order_id,
                         quote_cell(column_cell(row->statement, ORDER_FIELDS_NAME)).text);
        messages_add(reader->messages, SEVERITY_WARNING, "invalid_order_field", "order_fields", key,
                     "Order field %s: %s. It is not copied to the plan.", key, row->faults[0]);
    } else if (name && value) {
        RESERVE(input->fields, *capacity, (int64_t)input->field_count + 1);
        input->fields[input->field_count++] =
            (OrderField){order_id, arena_text(arena, name), arena_text(arena, value), position};
    }
}

void read_order_fields(BatchReader *reader) {
    Row *row =
        reader_select(reader, "order_fields",
                      "WHERE batch_id = ?1 AND EXISTS (SELECT 1 FROM orders "
                      "WHERE id = order_id AND orders.batch_id = ?1) ORDER BY order_id, name");
    bind_integer(row->statement, reader->batch_id);
    int32_t capacity = 0;
    while (row_next(row)) {
        read_field(reader, row, &capacity);
    }
}

/* The headings of one file. */
typedef struct IgnoredList {
    const char *file, *headings;
    int32_t count;
} IgnoredList;

static void warn_of_list(BatchReader *reader, const char *table, const IgnoredList *list) {
    if (list->count > 0) {
        messages_add(reader->messages, SEVERITY_WARNING, "columns_ignored", table,
                     *list->file ? list->file : NULL, "The plan takes no account of %s of %s: %s.",
                     list->count == 1 ? "this column" : "these columns",
                     *list->file ? list->file : table, list->headings);
    }
}

/* `scope` is NULL for the kinds that have none, and `batch_id` 0 for those that batches share. */
static void warn_of_kind(BatchReader *reader, const char *kind, const char *table, int64_t batch_id,
                         const char *scope) {
    enum { MOST_HEADINGS = 200 };
    Row *row =
        reader_query(reader, "SELECT coalesce(file, ''), heading FROM ignored_columns "
                             "WHERE kind = ?1 AND batch_id IS nullif(?2, 0) "
                             "AND (?3 IS NULL OR coalesce(nullif(scope, ''), 'default') = ?3) "
                             "GROUP BY 1, 2 ORDER BY 1, min(rowid)");
    bind_text(row->statement, kind);
    bind_integer(row->statement, batch_id);
    bind_text(row->statement, scope);
    IgnoredList list = {.file = "", .headings = ""};
    while (row_next(row)) {
        Quote file = quote_cell(column_cell(row->statement, 0));
        if (strcmp(list.file, file.text) != 0 || list.count == MOST_HEADINGS) {
            warn_of_list(reader, table, &list);
            list = (IgnoredList){.file = arena_text(&reader->scratch, file.text), .headings = ""};
        }
        list.headings =
            arena_format(&reader->scratch, "%s%s'%s'", list.headings, list.count > 0 ? ", " : "",
                         quote_cell(column_cell(row->statement, 1)).text);
        list.count++;
    }
    warn_of_list(reader, table, &list);
}

void read_ignored_columns(BatchReader *reader) {
    warn_of_kind(reader, "orders", "orders", reader->batch_id, NULL);
    warn_of_kind(reader, "vehicles", "vehicles", 0, reader->fleet_name);
    warn_of_kind(reader, "costs", "costs", 0, reader->cost_table);
    if (reader->uses_locations) {
        warn_of_kind(reader, "locations", "locations", 0, NULL);
    }
    warn_of_kind(reader, "baseline", "baseline_loads", reader->batch_id, NULL);
}
