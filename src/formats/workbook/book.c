/* Cells, styles and widths, and the way from libxlsxwriter's file to a stream. */
#include "formats/workbook/book.h"

#include "haulplan/base/text.h"
#include "haulplan/model/code.h"
#include "haulplan/model/timestamp.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utf8proc.h>
#include <xlsxwriter.h>

enum {
    WIDEST_COLUMN = 60, /* in characters, like the next three */
    WIDEST_PAGE = 200,
    FILTER_BUTTON = 3,
    COLUMN_MARGIN = 2,
    LONGEST_CELL = 32767, /* in UTF-16 units */
    HEADING_COLOUR = 0xDDE5EE,
    PAPER_A4 = 9,
    SECONDS_A_DAY = 86400,
    EPOCH_SERIAL = 25569,   /* 1970-01-01 as a spreadsheet counts days */
    FIRST_TRUE_SERIAL = 61, /* before it, spreadsheets disagree on whether 1900 was a leap year */
};

struct Book {
    lxw_workbook *workbook;
    lxw_format *formats[BOOK_STYLE_COUNT];
    char *path;
    lxw_error failure; /* the first */
    Arena arena;

    lxw_worksheet *sheet;
    bool is_list;
    lxw_row_t row;
    lxw_col_t column, column_count;
    uint8_t widths[LXW_COL_MAX];
};

static void note(Book *book, lxw_error result) {
    book->failure = book->failure ? book->failure : result;
}

static void make_formats(Book *book) {
    static const char *const number_formats[BOOK_STYLE_COUNT] = {
        [BOOK_MONEY] = "#,##0.00",          [BOOK_TENTHS] = "#,##0.0", [BOOK_PERCENT] = "0.0%",
        [BOOK_MOMENT] = "yyyy-mm-dd hh:mm", [BOOK_TEXT] = "@",
    };
    for (int32_t style = 0; style < BOOK_STYLE_COUNT; style++) {
        book->formats[style] = workbook_add_format(book->workbook);
        if (!book->formats[style]) {
            memory_exhausted();
        }
        if (number_formats[style]) {
            format_set_num_format(book->formats[style], number_formats[style]);
        }
    }
    format_set_bold(book->formats[BOOK_TITLE]);
    format_set_font_size(book->formats[BOOK_TITLE], 14);
    format_set_bold(book->formats[BOOK_HEADING]);
    format_set_align(book->formats[BOOK_HEADING], LXW_ALIGN_CENTER);
    format_set_bg_color(book->formats[BOOK_HEADING], HEADING_COLOUR);
    format_set_bottom(book->formats[BOOK_HEADING], LXW_BORDER_THIN);
}

static void book_free(Book *book) {
    arena_free(&book->arena);
    free(book);
}

Book *book_open(Error *error) {
    const char *chosen = getenv("TMPDIR");
    Book *book = NEW_ARRAY(Book, 1);
    char *folder = arena_text(&book->arena, chosen && *chosen ? chosen : P_tmpdir);
    book->path = arena_format(&book->arena, "%s/haulplan-XXXXXX", folder);
    int file = mkstemp(book->path);
    if (file < 0) {
        error_set(error, ERROR_SYSTEM, "cannot write a temporary file in %s: %s", folder,
                  strerror(errno));
        book_free(book);
        return NULL;
    }
    close(file);
    book->workbook = workbook_new_opt(
        book->path, &(lxw_workbook_options){.constant_memory = LXW_TRUE, .tmpdir = folder});
    if (!book->workbook) {
        memory_exhausted();
    }
    make_formats(book);
    return book;
}

static void end_sheet(Book *book) {
    if (!book->sheet) {
        return;
    }
    int32_t width = 0;
    for (lxw_col_t c = 0; c < book->column_count; c++) {
        width += book->widths[c] + COLUMN_MARGIN;
        note(book, worksheet_set_column(book->sheet, c, c, book->widths[c] + COLUMN_MARGIN, NULL));
    }
    if (book->is_list) {
        worksheet_freeze_panes(book->sheet, 1, 1);
        note(book, worksheet_autofilter(book->sheet, 0, 0, book->row - 1,
                                        (lxw_col_t)(book->column_count - 1)));
        note(book, worksheet_repeat_rows(book->sheet, 0, 0));
        note(book, worksheet_repeat_columns(book->sheet, 0, 0));
    }
    worksheet_set_paper(book->sheet, PAPER_A4);
    worksheet_set_landscape(book->sheet);
    worksheet_fit_to_pages(book->sheet, (uint16_t)(1 + width / WIDEST_PAGE), 0);
}

void book_sheet(Book *book, const char *name, bool is_list) {
    end_sheet(book);
    book->sheet = workbook_add_worksheet(book->workbook, name);
    note(book, book->sheet ? LXW_NO_ERROR : LXW_ERROR_CREATING_TMPFILE);
    book->is_list = is_list;
    book->row = book->column = book->column_count = 0;
    memset(book->widths, 0, sizeof book->widths);
}

/* Moves on to the next cell. False if this one cannot be written. */
static bool take_cell(Book *book, int64_t width, lxw_col_t *column) {
    if (book->column == LXW_COL_MAX) {
        note(book, LXW_ERROR_WORKSHEET_INDEX_OUT_OF_RANGE);
        return false;
    }
    *column = book->column++;
    book->column_count = (lxw_col_t)max32(book->column_count, book->column);
    book->widths[*column] = (uint8_t)max64(book->widths[*column], min64(width, WIDEST_COLUMN));
    return !book->failure;
}

static bool reads_as_escape(const char *text) {
    return strncmp(text, "_x", 2) == 0 && strspn(text + 2, "0123456789abcdefABCDEF") == 4 &&
           text[6] == '_';
}

/* The library takes such text for its own rich text, and would copy it into the XML as it is. */
static bool reads_as_markup(const char *text) { return strncmp(text, "<r>", 3) == 0; }

/* The file format writes a character that XML lacks as _xFFFF_. The library does so only for
 * control characters, and does not protect text that looks like such an escape. */
static const char *cell_text(Arena *arena, const char *text) {
    enum { LONGEST_ESCAPE = sizeof "_xFFFF_" - 1 };
    char *made = arena_zeroed(arena, strlen(text) * LONGEST_ESCAPE + 1, 1);
    char *end = made;
    for (int32_t length = 0; *text;) {
        utf8proc_int32_t character;
        size_t size = (size_t)utf8proc_iterate((const utf8proc_uint8_t *)text, -1, &character);
        bool escaped = reads_as_escape(text) || (end == made && reads_as_markup(text)) ||
                       character == 0xFFFE || character == 0xFFFF;
        length += escaped ? LONGEST_ESCAPE : character > 0xFFFF ? 2 : 1;
        if (length >= LONGEST_CELL) {
            memcpy(end, "…", sizeof "…");
            break;
        }
        end =
            escaped ? end + sprintf(end, "_x%04X_", (unsigned)character) : mempcpy(end, text, size);
        text += size;
    }
    return made;
}

void book_text(Book *book, const char *text, BookStyle style) {
    Arena arena = {0};
    text = text ? text : "";
    size_t size = strlen(text);
    int64_t characters = text_characters(text, size);
    if (characters < 0) {
        text = text_safe(&arena, text);
    }
    if (characters != (int64_t)size || size >= LONGEST_CELL || strstr(text, "_x") ||
        reads_as_markup(text)) {
        text = cell_text(&arena, text);
    }
    int64_t width = style == BOOK_TEXT      ? characters
                    : style == BOOK_HEADING ? characters + FILTER_BUTTON
                                            : 0;
    lxw_col_t column;
    if (take_cell(book, width, &column) && *text) {
        note(book,
             worksheet_write_string(book->sheet, book->row, column, text, book->formats[style]));
    }
    arena_free(&arena);
}

void book_number(Book *book, double value, BookStyle style) {
    bool known = isfinite(value);
    int64_t digits = known && fabs(value) >= 1 ? (int64_t)log10(fabs(value)) + 1 : 1;
    int64_t width = style == BOOK_MOMENT ? (int64_t)strlen("2030-03-04 08:00")
                                         : digits + digits / 3 + (int64_t)strlen("-.00");
    lxw_col_t column;
    if (take_cell(book, known ? width : 0, &column) && known) {
        note(book,
             worksheet_write_number(book->sheet, book->row, column, value, book->formats[style]));
    }
}

void book_moment(Book *book, const char *stamp) {
    char local[sizeof "2030-03-04T08:00:00"] = "";
    Instant instant = 0;
    memcpy(local, stamp ? stamp : "", stamp ? strnlen(stamp, sizeof local - 1) : 0);
    bool read = timestamp_parse(local, NULL, TIMESTAMP_FROM, &instant);
    double serial = EPOCH_SERIAL + (double)instant / SECONDS_A_DAY;
    if (read && serial >= FIRST_TRUE_SERIAL) {
        book_number(book, serial, BOOK_MOMENT);
    } else {
        book_text(book, stamp, BOOK_TEXT);
    }
}

void book_end_row(Book *book) {
    book->row++;
    book->column = 0;
}

static bool copy_file(const char *path, FILE *stream) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return false;
    }
    char block[BUFSIZ];
    for (size_t size; !ferror(stream) && (size = fread(block, 1, sizeof block, file)) > 0;) {
        fwrite(block, 1, size, stream);
    }
    bool read = !ferror(file);
    fclose(file);
    return read;
}

bool book_close(Book *book, FILE *stream, Error *error) {
    end_sheet(book);
    note(book, workbook_close(book->workbook));
    if (!book->failure && !copy_file(book->path, stream)) {
        note(book, LXW_ERROR_READING_TMPFILE);
    }
    bool written = !book->failure || FAIL(error, ERROR_SYSTEM, "cannot write the workbook: %s",
                                          lxw_strerror(book->failure));
    unlink(book->path);
    book_free(book);
    return written;
}
