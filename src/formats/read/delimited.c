/* Splits text into rows with libcsv. */
#include "formats/read/delimited.h"

#include <csv.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

/* Strict, since a quote that is never closed would otherwise swallow rows unseen. */
enum { LENIENT = CSV_REPALL_NL, STRICT = LENIENT | CSV_STRICT | CSV_STRICT_FINI };
enum { CELL_GROWTH_BYTES = 16 * 1024 };

typedef struct CsvSplitter {
    struct csv_parser parser;
    SheetRow row;
    RowVisitor *visit;
    void *context;
    Error *error;
    bool after_return; /* the last row ended with a carriage return */
    bool stopped, failed;
} CsvSplitter;

static bool find_separator(void *context, const char *text, size_t length) {
    static const char LABEL[] = "sep=";
    size_t start = length > 0 && text[0] == '"';
    size_t at = start + strlen(LABEL);
    if (length > at + 1 && strncasecmp(text + start, LABEL, strlen(LABEL)) == 0 &&
        strchr(",;|\t:^~ ", text[at])) {
        *(char *)context = text[at];
    }
    return false;
}

char delimited_declared_separator(const TextFile *text) {
    char separator = 0;
    Error ignored; /* reading the rows meets it again */
    text_file_read(text, find_separator, &separator, &ignored);
    return separator;
}

static void take_cell(void *bytes, size_t length, void *context) {
    CsvSplitter *splitter = context;
    SheetCell cell = {.text = length ? bytes : "", .length = (int32_t)length};
    /* ="007" is how exports keep Excel from making a number of a code. */
    if (length >= 3 && cell.text[0] == '=' && cell.text[1] == '"' &&
        memchr(cell.text + 2, '"', length - 2) == cell.text + length - 1) {
        cell.text += 2;
        cell.length -= 3;
    }
    if (!splitter->stopped && !sheet_row_add(&splitter->row, cell, splitter->error)) {
        splitter->stopped = splitter->failed = true;
    }
}

static void take_row(int terminator, void *context) {
    CsvSplitter *splitter = context;
    bool second_half = splitter->after_return && terminator == '\n' && splitter->row.count == 0;
    splitter->after_return = terminator == '\r';
    if (!splitter->stopped && !second_half) {
        splitter->stopped = !sheet_row_end(&splitter->row, splitter->visit, splitter->context);
        splitter->row.number++;
    }
}

static void fail_on_quote(CsvSplitter *splitter) {
    error_set(splitter->error, ERROR_INPUT,
              "row %" PRId64 ", column %s: the cell opens with a quote but does not end with one; "
              "a quote inside a quoted cell must be doubled",
              splitter->row.number, column_letters(splitter->row.count).text);
    splitter->stopped = splitter->failed = true;
}

static bool split(void *context, const char *text, size_t length) {
    CsvSplitter *splitter = context;
    struct csv_parser *parser = &splitter->parser;
    size_t at = 0;
    while ((at += csv_parse(parser, text + at, length - at, take_cell, take_row, splitter)) <
               length &&
           !splitter->stopped) {
        if (csv_error(parser) != CSV_EPARSE) {
            memory_exhausted();
        }
        if (parser->quoted) {
            fail_on_quote(splitter);
            return false;
        }
        /* In a cell that is not quoted, as in 12" pipe, a quote is just a character. */
        csv_set_opts(parser, LENIENT);
        at += csv_parse(parser, text + at, 1, take_cell, take_row, splitter);
        csv_set_opts(parser, STRICT);
    }
    if (!splitter->stopped && parser->entry_pos > CELL_BYTES_MAX) {
        sheet_cell_too_long(&splitter->row, splitter->error);
        if (parser->quoted) {
            error_set(splitter->error, ERROR_INPUT, "%s, or its closing quote is missing",
                      splitter->error->text);
        }
        splitter->stopped = splitter->failed = true;
    }
    return !splitter->stopped;
}

/* libcsv would take tabs for padding too. */
static int is_padding(unsigned char byte) { return byte == ' '; }

bool delimited_read(const TextFile *text, char separator, RowVisitor *visit, void *context,
                    Error *error) {
    CsvSplitter splitter = {.row.number = 1, .visit = visit, .context = context, .error = error};
    csv_init(&splitter.parser, STRICT);
    csv_set_delim(&splitter.parser, (unsigned char)separator);
    csv_set_space_func(&splitter.parser, is_padding);
    csv_set_blk_size(&splitter.parser, CELL_GROWTH_BYTES);
    bool read = text_file_read(text, split, &splitter, error);
    if (read && !splitter.stopped && csv_fini(&splitter.parser, take_cell, take_row, &splitter)) {
        fail_on_quote(&splitter);
    }
    csv_free(&splitter.parser);
    sheet_row_free(&splitter.row);
    return read && !splitter.failed;
}
