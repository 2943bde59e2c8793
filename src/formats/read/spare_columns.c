/* Judges each spare column by its heading's words and its first cells. */
#include "formats/read/spare_columns.h"

#include <inttypes.h>
#include <string.h>

/* Times that say what happened, or when a row was written, and so limit nothing. */
#define RECORDED "record|actual|estimate|arrival|current"

typedef struct SpareColumn {
    int32_t column;
    const char *name; /* its heading, told from others that have the same */
    bool ignored;     /* by name */
    bool used;        /* a field takes it, but does not store it */
    ColumnProfile profile;
    char *cut_text;
} SpareColumn;

static const char *unique_name(SpareColumns *spare, int32_t column) {
    const SheetRow *header = spare->layout->header;
    const char *text = header->cells[column].text;
    for (int32_t i = 0; i < spare->count; i++) {
        if (strcmp(spare->columns[i].name, text) == 0) {
            return arena_format(&spare->arena, "%s (%s)", text, column_letters(column).text);
        }
    }
    return text;
}

SpareColumns spare_columns_begin(const Layout *layout, RecordKind kind,
                                 const TableOptions *options) {
    SpareColumns spare = {.layout = layout, .kind = kind, .options = options};
    const SheetRow *header = layout->header;
    spare.columns = arena_zeroed(&spare.arena, (size_t)header->count, sizeof *spare.columns);
    spare.cells = arena_zeroed(&spare.arena, (size_t)header->count, sizeof *spare.cells);
    for (int32_t column = 0; layout->shape == LAYOUT_LIST && column < header->count; column++) {
        int32_t field = layout_field_at(layout, column);
        ValueType type = field < 0 ? VALUE_TEXT : record_fields(kind)[field].type;
        bool used = kind == RECORD_ORDERS && (type == VALUE_STATUS || type == VALUE_KM);
        if ((field < 0 || used) && header->cells[column].length > 0 &&
            header->cells[column].source != CELL_MERGED_ACROSS) {
            spare.columns[spare.count] =
                (SpareColumn){.column = column,
                              .name = unique_name(&spare, column),
                              .ignored = options_ignore(options, header, column),
                              .used = used};
            spare.count++;
        }
    }
    return spare;
}

static const char *within_limit(SpareColumns *spare, SpareColumn *column, const SheetCell *cell) {
    int32_t length = spare->options->max_text_bytes;
    if (cell->length <= length) {
        return cell->text;
    }
    if (!column->cut_text) {
        column->cut_text = arena_zeroed(&spare->arena, (size_t)length + 1, 1);
    }
    while (length > 0 && (cell->text[length] & 0xC0) == 0x80) {
        length--;
    }
    *(char *)mempcpy(column->cut_text, cell->text, (size_t)length) = '\0';
    spare->cut_cells++;
    return column->cut_text;
}

void spare_columns_take_row(SpareColumns *spare, const SheetRow *row, Record *record) {
    record->extras = spare->cells;
    record->extra_count = 0;
    for (SpareColumn *column = spare->columns; column < spare->columns + spare->count; column++) {
        const SheetCell *cell = sheet_row_cell(row, column->column);
        column_profile_add(&column->profile, cell);
        if (spare->kind == RECORD_ORDERS && !column->ignored && cell->length > 0 &&
            (cell->type != SHEET_FAULT || *cell->text == '#')) {
            spare->cells[record->extra_count++] =
                (ExtraCell){column->column, column->name, within_limit(spare, column, cell)};
        }
    }
}

static bool has_field(const SpareColumns *spare, const char *name) {
    return field_set_has(spare->layout->fields, record_field_index(spare->kind, name));
}

static bool is_recorded(const Meaning *meaning) {
    return meaning_has(meaning, RECORDED) || meaning_match(meaning, "order date|time *?") >= 0 ||
           meaning_match(meaning, "status date|time") >= 0;
}

/* A load list often has many times beside the two that matter. Once it has shown those, only one
 * that names a limit of its own is in doubt. */
static bool order_time_is_in_doubt(const SpareColumns *spare, const Meaning *meaning) {
    if (is_recorded(meaning)) {
        return false;
    }
    bool knows_pickup = has_field(spare, "pickup") || has_field(spare, "pickup_from") ||
                        has_field(spare, "pickup_until") || has_field(spare, "date") ||
                        has_field(spare, "recorded_pickup");
    bool knows_delivery = has_field(spare, "delivery") || has_field(spare, "deliver_until");
    if (!spare->options->is_load_list || !(knows_pickup || knows_delivery)) {
        return true;
    }
    return meaning_has(meaning, "pickup")
               ? !knows_pickup
               : !knows_delivery && meaning_has(meaning, "delivery|due|latest|to|window");
}

static const char *doubt_about_order(const SpareColumns *spare, const SpareColumn *column,
                                     const Meaning *meaning) {
    const ColumnProfile *profile = &column->profile;
    bool is_duration = profile->dates == 0 && meaning_has(meaning, "duration|hours|total");
    if (column_holds_times(profile) && !is_duration && order_time_is_in_doubt(spare, meaning)) {
        return "pickup";
    }
    if (meaning_match(meaning, "pickup|delivery|due date|time|window|earliest|latest|due *?") >=
            0 &&
        !column_mostly(profile, profile->numbers) && order_time_is_in_doubt(spare, meaning) &&
        meaning_has(meaning, "date|time|window")) {
        return "pickup";
    }
    if (profile->numbers > 0 && !has_field(spare, "load_count") &&
        meaning_match(meaning, "loads count|quantity|number? per? date? *?, count") >= 0) {
        return "load_count";
    }
    if (profile->numbers + profile->clocks > 0 && !spare->options->is_load_list &&
        meaning_match(meaning, "handling time|duration|hours? hours?") >= 0) {
        return "unload_minutes";
    }
    if (profile->numbers > 0 && !spare->options->is_load_list &&
        meaning_match(meaning, "penalty|latest cost per? date|hours? delivery?") >= 0) {
        return "late_cost_per_hour";
    }
    /* A second stop. */
    return strpbrk(column->name, "23456789") &&
                   meaning_match(meaning, "pickup|delivery place|town?") >= 0
               ? "destination"
               : NULL;
}

/* The field that the column might be, or NULL if it cannot change the plan. */
static const char *doubt_about(const SpareColumns *spare, const SpareColumn *column) {
    Meaning meaning = meaning_of(spare->layout->header->cells[column->column].text);
    const ColumnProfile *profile = &column->profile;
    if (profile->filled == 0 || column->ignored || column->used) {
        return NULL;
    }
    bool has_money = has_field(spare, "cost") || has_field(spare, "loaded_cost");
    switch (spare->kind) {
    case RECORD_ORDERS:
        return doubt_about_order(spare, column, &meaning);
    case RECORD_VEHICLES:
        if (column_mostly(profile, profile->periods) && !meaning_has(&meaning, "*")) {
            return "shifts";
        }
        return column_holds_times(profile) && !is_recorded(&meaning) &&
                       meaning_has(&meaning,
                                   "ready|shift|from|to|start|end|earliest|latest|return|pickup")
                   ? "available_from"
                   : NULL;
    case RECORD_REPORTS:
        return column_holds_times(profile) && !has_field(spare, "free_at") &&
                       !meaning_has(&meaning, "record")
                   ? "free_at"
                   : NULL;
    case RECORD_LOCATIONS:
        return column_mostly(profile, profile->clocks + profile->periods) && !is_recorded(&meaning)
                   ? "opening_hours"
                   : NULL;
    case RECORD_COSTS:
        return profile->numbers > 0 && !has_money && meaning_has(&meaning, "cost") ? "cost" : NULL;
    default:
        return NULL;
    }
}

static bool is_rival(const Layout *layout, int32_t column) {
    bool rival = false;
    for (int32_t field = 0; field < RECORD_FIELDS_MAX; field++) {
        rival |= layout->sources[field].rival == column;
    }
    return rival;
}

void spare_columns_judge(const SpareColumns *spare, TableRemarks *remarks) {
    ShortList listing = {0};
    remarks->left_out.keeps_all = true;
    for (const SpareColumn *column = spare->columns; column < spare->columns + spare->count;
         column++) {
        const char *field =
            is_rival(spare->layout, column->column) ? NULL : doubt_about(spare, column);
        if (field) {
            remarks_add(
                &remarks->faults,
                "column %s ('%s') could change the plan, but is not understood; say what it "
                "is, as in --map %s=HEADING, or leave it out with --ignore HEADING",
                column_letters(column->column).text, excerpt_of(column->name).text, field);
        } else if (!column->used && !spare->layout->exported) {
            short_list_add(&listing, "'%s'", excerpt_of(column->name).text);
            remarks_add(&remarks->left_out, "%s", column->name);
        }
    }
    if (listing.count > 0 && !spare->options->is_load_list) {
        remarks_add(&remarks->notes, "ignored the column%s %s%s", plural_s(listing.count),
                    listing.text, spare->kind == RECORD_ORDERS ? " in planning" : "");
    }
    if (spare->cut_cells > 0) {
        remarks_add(&remarks->notes,
                    "kept only the first %d bytes of %" PRId64
                    " cell%s in other columns (the setting max_text_bytes)",
                    spare->options->max_text_bytes, spare->cut_cells, plural_s(spare->cut_cells));
    }
}

const char *spare_column_words(const SpareColumns *spare, int32_t column) {
    for (const SpareColumn *each = spare->columns; each < spare->columns + spare->count; each++) {
        if (each->column == column && !each->used) {
            return each->ignored || spare->kind != RECORD_ORDERS ? "is left out"
                   : column_holds_times(&each->profile) ? "sets no limit, and is kept as text"
                                                        : "is kept as text";
        }
    }
    return NULL;
}

void spare_columns_free(SpareColumns *spare) { arena_free(&spare->arena); }
