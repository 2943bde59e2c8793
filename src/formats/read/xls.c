/* Excel 97-2003 workbooks, through FreeXL.
 *
 * FreeXL gives a formula, an error and a merged cell as blank, and a duration without its days. So
 * the workbook's records are walked once more for numbers, formulas and merges. */
#include "formats/read/workbook.h"

#include "formats/read/compound_file.h"
#include "haulplan/model/units.h"

#include <freexl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utf8proc.h>

enum { XLS_MIB_MAX = 64, XLS_CELLS_MAX = 65536 * 256 };

typedef enum BiffType {
    BIFF_FORMULA = 0x06,
    BIFF_END = 0x0A,
    BIFF_DATE_MODE = 0x22,
    BIFF_SHEET = 0x85,
    BIFF_PACKED_NUMBERS = 0xBD,
    BIFF_STYLE = 0xE0,
    BIFF_MERGES = 0xE5,
    BIFF_NUMBER = 0x203,
    BIFF_FLAG_OR_ERROR = 0x205,
    BIFF_FORMULA_TEXT = 0x207,
    BIFF_PACKED_NUMBER = 0x27E,
    BIFF_FORMAT = 0x41E,
    BIFF_BEGIN = 0x809,
} BiffType;

/* A cell that the walk found. */
typedef struct XlsCell {
    int32_t row, column; /* from 0 */
    SheetCellType type;
    const char *text; /* NULL for a number */
    double number;
    int32_t style;
} XlsCell;

typedef struct XlsBook {
    const void *handle;
    ByteRun stream;
    int64_t sheet_starts[WORKSHEETS_MAX];
} XlsBook;

typedef struct XlsSheet {
    XlsCell *cells;
    int32_t count, capacity;
    Arena arena;
} XlsSheet;

/* Moves `at` past the next record. */
static bool next_record(ByteRun stream, int64_t *at, BiffType *type, ByteRun *body) {
    int64_t length = byte_run_number(stream, *at + 2, 2);
    if (*at + 4 + length > stream.length) {
        return false;
    }
    *type = (BiffType)byte_run_number(stream, *at, 2);
    *body = (ByteRun){stream.bytes + *at + 4, length};
    *at += 4 + length;
    return true;
}

/* A count, a flag for two bytes a unit, then UTF-16. */
static const char *record_text(ByteRun body, int64_t at, Arena *arena) {
    int32_t width = 1 + (int32_t)(byte_run_number(body, at + 2, 1) & 1);
    int64_t count = min64(byte_run_number(body, at, 2), body.length);
    uint8_t *text = arena_zeroed(arena, (size_t)count + 1, 4);
    uint8_t *out = text;
    for (int64_t i = 0; i < count; i++) {
        uint32_t unit = byte_run_number(body, at + 3 + i * width, width);
        if (unit >> 10 == 0x36) {
            unit = 0x10000 + ((unit & 0x3FF) << 10) +
                   (byte_run_number(body, at + 3 + ++i * width, width) & 0x3FF);
        }
        out += utf8proc_encode_char(unit >> 10 == 0x37 ? '?' : (int32_t)unit, out);
    }
    return (const char *)text;
}

static double double_of(uint32_t high, uint32_t low) {
    uint64_t bits = (uint64_t)high << 32 | low;
    double number = 0;
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* Thirty bits of an integer or of a double, perhaps in hundredths. */
static double unpack_number(uint32_t packed) {
    double number = packed & 2 ? (double)(int32_t)(packed & ~3U) / 4 : double_of(packed & ~3U, 0);
    return packed & 1 ? number / 100 : number;
}

static XlsCell *add_cell(XlsSheet *sheet, ByteRun body, int32_t offset, int64_t style_at) {
    RESERVE(sheet->cells, sheet->capacity, sheet->count + 1);
    XlsCell *cell = &sheet->cells[sheet->count++];
    *cell = (XlsCell){.row = (int32_t)byte_run_number(body, 0, 2),
                      .column = (int32_t)byte_run_number(body, 2, 2) + offset,
                      .style = (int32_t)byte_run_number(body, style_at, 2)};
    return cell;
}

static void set_flag_or_error(XlsCell *cell, bool is_error, uint32_t value) {
    cell->type = is_error ? SHEET_FAULT : SHEET_TEXT;
    cell->text = is_error ? "a formula's error" : value ? "TRUE" : "FALSE";
}

/* A result that is no number is marked by two bytes of ones; its text follows in another record. */
static void add_formula(XlsSheet *sheet, ByteRun body) {
    enum { TEXT_RESULT, FLAG_RESULT, ERROR_RESULT, EMPTY_RESULT, CALCULATE_ON_LOAD = 2 };
    XlsCell *cell = add_cell(sheet, body, 0, 4);
    uint32_t result = byte_run_number(body, 6, 1);
    bool is_number = byte_run_number(body, 12, 2) != UINT16_MAX;
    cell->number = double_of(byte_run_number(body, 10, 4), byte_run_number(body, 6, 4));
    bool awaited = byte_run_number(body, 14, 2) & CALCULATE_ON_LOAD;
    if (is_number ? awaited && cell->number == 0
                  : result == TEXT_RESULT || result >= EMPTY_RESULT) {
        /* Scripts save every formula with an empty result, so that one cannot be trusted. */
        cell->type = SHEET_FAULT;
        cell->text = UNCALCULATED;
    } else if (!is_number) {
        set_flag_or_error(cell, result == ERROR_RESULT, byte_run_number(body, 8, 1));
    }
}

static void take_cell_record(XlsSheet *sheet, BiffType type, ByteRun body) {
    if (type == BIFF_NUMBER) {
        add_cell(sheet, body, 0, 4)->number =
            double_of(byte_run_number(body, 10, 4), byte_run_number(body, 6, 4));
    } else if (type == BIFF_PACKED_NUMBER || type == BIFF_PACKED_NUMBERS) {
        for (int32_t i = 0; 10 + 6 * i <= body.length; i++) {
            add_cell(sheet, body, i, 4 + 6 * i)->number =
                unpack_number(byte_run_number(body, 6 + 6 * i, 4));
        }
    } else if (type == BIFF_FLAG_OR_ERROR) {
        set_flag_or_error(add_cell(sheet, body, 0, 4), byte_run_number(body, 7, 1),
                          byte_run_number(body, 6, 1));
    } else if (type == BIFF_FORMULA) {
        add_formula(sheet, body);
    } else if (type == BIFF_FORMULA_TEXT && sheet->count > 0) {
        sheet->cells[sheet->count - 1].type = SHEET_TEXT;
        sheet->cells[sheet->count - 1].text = record_text(body, 0, &sheet->arena);
    }
}

static int compare_cells(const void *left, const void *right) {
    const XlsCell *a = left;
    const XlsCell *b = right;
    return a->row != b->row ? compare64(a->row, b->row) : compare64(a->column, b->column);
}

/* A chart inside the sheet has a beginning and an end of its own. */
static XlsSheet walk_sheet(ByteRun stream, int64_t at, MergeList *merges) {
    XlsSheet sheet = {0};
    BiffType type = BIFF_END;
    ByteRun body;
    merges->count = 0;
    for (int32_t depth = 0; next_record(stream, &at, &type, &body) &&
                            (depth += (type == BIFF_BEGIN) - (type == BIFF_END)) > 0;) {
        for (int64_t i = 2; type == BIFF_MERGES && i + 8 <= body.length; i += 8) {
            merge_list_add(merges, byte_run_number(body, i, 2) + 1,
                           byte_run_number(body, i + 2, 2) + 1, byte_run_number(body, i + 4, 2),
                           byte_run_number(body, i + 6, 2));
        }
        if (depth == 1) {
            take_cell_record(&sheet, type, body);
        }
    }
    merge_list_sort(merges);
    if (sheet.count > 0) {
        qsort(sheet.cells, (size_t)sheet.count, sizeof *sheet.cells, compare_cells);
    }
    return sheet;
}

static SheetCell cell_at(const Workbook *workbook, const XlsSheet *sheet, XlsCell place,
                         CellText *buffer) {
    const XlsCell *found = sheet->count == 0 ? NULL
                                             : bsearch(&place, sheet->cells, (size_t)sheet->count,
                                                       sizeof place, compare_cells);
    if (found && found->text) {
        return sheet_cell_of(found->type, found->text);
    }
    if (found) {
        return isfinite(found->number)
                   ? cell_of_number(found->number, cell_styles_get(&workbook->styles, found->style),
                                    workbook->styles.from_1904, buffer)
                   : sheet_cell_of(SHEET_FAULT, "not a number");
    }
    FreeXL_CellValue value = {0};
    bool is_text = freexl_get_cell_value(workbook->xls->handle, (unsigned)place.row,
                                         (unsigned short)place.column, &value) == FREEXL_OK &&
                   (value.type == FREEXL_CELL_TEXT || value.type == FREEXL_CELL_SST_TEXT);
    return sheet_cell_of(SHEET_TEXT,
                         is_text && value.value.text_value ? value.value.text_value : "");
}

static bool read_sheet(Workbook *workbook, Worksheet *worksheet, RowVisitor *visit, void *context,
                       Error *error) {
    XlsBook *book = workbook->xls;
    int64_t index = worksheet - workbook->sheets;
    unsigned rows = 0;
    unsigned short columns = 0;
    if (freexl_select_active_worksheet(book->handle, (unsigned short)index) != FREEXL_OK ||
        freexl_worksheet_dimensions(book->handle, &rows, &columns) != FREEXL_OK ||
        (int64_t)rows * max32(columns, 1) > XLS_CELLS_MAX) {
        return FAIL(error, ERROR_INPUT, "the workbook is damaged: a sheet cannot be read");
    }
    XlsSheet sheet = walk_sheet(book->stream, book->sheet_starts[index], &worksheet->merges);
    SheetRow row = {0};
    bool read = true;
    for (int32_t r = 0, go_on = true; r < (int32_t)rows && go_on; r++) {
        row.number = r + 1;
        for (int32_t column = 0; column < columns && read; column++) {
            CellText buffer;
            XlsCell place = {.row = r, .column = column};
            read = sheet_row_add(&row, cell_at(workbook, &sheet, place, &buffer), error);
        }
        go_on = read && sheet_row_end(&row, visit, context);
    }
    sheet_row_free(&row);
    free(sheet.cells);
    arena_free(&sheet.arena);
    return read;
}

static bool add_sheet(Workbook *workbook, ByteRun body, Error *error) {
    const char *name = NULL;
    freexl_get_worksheet_name(workbook->xls->handle, (unsigned short)workbook->sheet_count, &name);
    Worksheet *sheet = workbook_add_sheet(workbook, name ? name : "", error);
    if (sheet) {
        workbook->xls->sheet_starts[sheet - workbook->sheets] = byte_run_number(body, 0, 4);
        sheet->hidden = byte_run_number(body, 4, 1) != 0;
        sheet->has_cells = byte_run_number(body, 5, 1) == 0;
    }
    return sheet != NULL;
}

/* Formats come before the styles that name them. */
static bool walk_globals(Workbook *workbook, Error *error) {
    CellStyles *styles = &workbook->styles;
    CellStyle *formats = cell_styles_built_in();
    BiffType type = BIFF_END;
    ByteRun body;
    bool walked = true;
    for (int64_t at = 0;
         walked && next_record(workbook->xls->stream, &at, &type, &body) && type != BIFF_END;) {
        if (type == BIFF_FORMAT) {
            formats[byte_run_number(body, 0, 2)] =
                cell_style_of_format(record_text(body, 2, &workbook->arena));
        } else if (type == BIFF_STYLE) {
            RESERVE(styles->styles, styles->capacity, styles->count + 1);
            styles->styles[styles->count++] = formats[byte_run_number(body, 2, 2)];
        } else if (type == BIFF_DATE_MODE) {
            styles->from_1904 = byte_run_number(body, 0, 2);
        } else if (type == BIFF_SHEET) {
            walked = add_sheet(workbook, body, error);
        }
    }
    free(formats);
    return walked;
}

/* FreeXL crashes on some damaged files, so a child process tries the file first. */
static bool opens_safely(const char *path) {
    pid_t child = fork();
    if (child == 0) {
        const void *handle = NULL;
        close(STDERR_FILENO);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        _exit(freexl_open(path, &handle) != FREEXL_OK || freexl_close(handle) != FREEXL_OK);
    }
    int status = 0;
    return child < 0 || waitpid(child, &status, 0) != child || status == 0;
}

bool xls_open(Workbook *workbook, int file, Error *error) {
    struct stat status = {0};
    fstat(file, &status);
    if (status.st_size > XLS_MIB_MAX << 20) {
        return FAIL(error, ERROR_INPUT,
                    "the .xls workbook is larger than the limit of %d MiB; save it as .xlsx or CSV",
                    XLS_MIB_MAX);
    }
    XlsBook *book = workbook->xls = NEW_ARRAY(XlsBook, 1);
    ByteRun whole = {NEW_ARRAY(uint8_t, status.st_size), 0};
    whole.length = pread(file, whole.bytes, (size_t)status.st_size, 0);
    book->stream = compound_file_stream(whole, "Workbook");
    free(whole.bytes);
    char path[sizeof "/proc/self/fd/2147483647"];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    unsigned protection = FREEXL_BIFF_PLAIN;
    if (!book->stream.bytes || !opens_safely(path) ||
        freexl_open(path, &book->handle) != FREEXL_OK ||
        freexl_get_info(book->handle, FREEXL_BIFF_PASSWORD, &protection) != FREEXL_OK ||
        protection == FREEXL_BIFF_OBFUSCATED) {
        return FAIL(error, ERROR_INPUT,
                    "it is an Office file, but damaged, locked by a password or not an .xls "
                    "workbook of Excel 97 or later; save it as .xlsx or CSV");
    }
    workbook->read = read_sheet;
    return walk_globals(workbook, error);
}

void xls_close(XlsBook *book) {
    if (book) {
        if (book->handle) {
            freexl_close(book->handle);
        }
        free(book->stream.bytes);
        free(book);
    }
}
