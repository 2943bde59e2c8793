/* Measures a table's rows in one pass and prints them in a second. */
#include "formats/text_table.h"

#include "haulplan/base/text.h"
#include "haulplan/model/units.h"

#include <stdlib.h>
#include <utf8proc.h>

enum {
    COLUMN_GAP = 2,
    WIDEST_COLUMN = 48, /* a wider cell pushes its own row aside, rather than all the others */
};

struct TextTable {
    FILE *stream; /* NULL while measuring */
    const TextColumn *columns;
    int32_t column_count;
    int32_t *widths; /* in terminal cells; 0 for a column that is left out */
    struct ShownText *row;
};

/* A cell that is safe to print, and the terminal cells that it takes. */
typedef struct ShownText {
    const char *text;
    int32_t width;
} ShownText;

static ShownText shown_text(Arena *arena, const char *text) {
    ShownText cell = {.text = text ? text : ""};
    while (cell.text[cell.width] >= ' ' && cell.text[cell.width] <= '~') {
        cell.width++;
    }
    if (!cell.text[cell.width]) {
        return cell;
    }
    cell = (ShownText){.text = text_safe(arena, text)};
    for (const utf8proc_uint8_t *at = (const utf8proc_uint8_t *)cell.text; *at;) {
        utf8proc_int32_t character;
        at += utf8proc_iterate(at, -1, &character);
        cell.width += utf8proc_charwidth(character);
    }
    return cell;
}

static void print_row(const TextTable *table, const ShownText *cells) {
    int32_t owed = 0; /* spaces are put off until text follows, so that no line ends in them */
    for (int32_t c = 0; c < table->column_count; c++) {
        if (table->widths[c] == 0) {
            continue;
        }
        int32_t padding = max32(table->widths[c] - cells[c].width, 0);
        bool right = table->columns[c].alignment == ALIGN_RIGHT;
        owed += right ? padding : 0;
        if (*cells[c].text) {
            for (; owed > 0; owed--) {
                putc_unlocked(' ', table->stream);
            }
            fputs_unlocked(cells[c].text, table->stream);
        }
        owed += (right ? 0 : padding) + COLUMN_GAP;
    }
    putc_unlocked('\n', table->stream);
}

void text_table_row(TextTable *table, const char *const *cells) {
    Arena arena = {0};
    ShownText *made = table->row;
    for (int32_t c = 0; c < table->column_count; c++) {
        made[c] = shown_text(&arena, cells[c]);
        if (!table->stream) {
            table->widths[c] = max32(table->widths[c], min32(made[c].width, WIDEST_COLUMN));
        }
    }
    if (table->stream) {
        print_row(table, made);
    }
    arena_free(&arena);
}

void text_table_gap(TextTable *table) {
    if (table->stream) {
        putc('\n', table->stream);
    }
}

static void print_measured(TextTable *table, FILE *stream, TextTableRows *rows,
                           const void *context) {
    const char **titles = NEW_ARRAY(const char *, table->column_count);
    bool filled = false;
    bool titled = false;
    for (int32_t c = 0; c < table->column_count; c++) {
        if (table->widths[c] > 0) {
            titles[c] = table->columns[c].title;
            filled = true;
            titled |= *titles[c] != '\0';
        }
    }
    if (filled) {
        text_table_row(table, titles);
        table->stream = stream;
        text_table_gap(table);
        if (titled) {
            text_table_row(table, titles);
        }
        rows(table, context);
    }
    free(titles);
}

void text_table_print(FILE *stream, const TextColumn *columns, TextTableRows *rows,
                      const void *context) {
    TextTable table = {.columns = columns};
    while (columns[table.column_count].title) {
        table.column_count++;
    }
    table.widths = NEW_ARRAY(int32_t, table.column_count);
    table.row = NEW_ARRAY(ShownText, table.column_count);
    rows(&table, context);
    print_measured(&table, stream, rows, context);
    free(table.widths);
    free(table.row);
}
