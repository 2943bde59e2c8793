/* Tells a workbook from text, and chooses its sheet or separator. */
#include "formats/read/sheet.h"

#include "formats/read/delimited.h"
#include "haulplan/base/text.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SEPARATORS ",;\t|"

static const struct {
    const char *start, *what;
} OTHER_FORMATS[] = {
    {"<html", "a web page"},
    {"<!DOCTYPE", "a web page"},
    {"<table", "a web page"},
    {"%PDF-", "a PDF document"},
    {"\x1f\x8b", "compressed with gzip"},
    {"SQLite format", "an SQLite database"},
    {"<?xml", "an XML document"},
};

typedef struct SheetSearch {
    RecordKind kind;
    const TableOptions *options;
    Error error; /* of the best view so far, if reading its first rows failed */
} SheetSearch;

bool sheet_read(const Sheet *sheet, RowVisitor *visit, void *context, Error *error) {
    return sheet->workbook
               ? worksheet_read(sheet->workbook, sheet->worksheet, visit, context, error)
               : delimited_read(&sheet->text, sheet->separator, visit, context, error);
}

static void free_head(Head *head) {
    if (head) {
        arena_free(&head->arena);
        free(head);
    }
}

/* A sheet with the usual headings outranks one whose headings only have likely words, and a plan
 * that haulplan exported outranks the sheets that it wrote beside it. */
typedef enum SheetFit { FIT_NONE, FIT_BY_WORDS, FIT_USUAL, FIT_EXPORTED } SheetFit;

static SheetFit fit_of(const Layout *layout) {
    return layout->shape == LAYOUT_NONE ? FIT_NONE
           : layout->exported           ? FIT_EXPORTED
           : layout->guessed            ? FIT_BY_WORDS
                                        : FIT_USUAL;
}

/* Looks for the header under another separator or on another worksheet, and keeps the better. */
static SheetFit try_view(Sheet *sheet, char separator, Worksheet *worksheet, SheetSearch *search) {
    Sheet view = *sheet;
    view.separator = separator;
    view.worksheet = worksheet;
    Error error = {0};
    Head *head = NEW_ARRAY(Head, 1);
    head->sheet_name = worksheet ? worksheet->name : NULL;
    sheet_read(&view, head_take_row, head, &error);
    Layout layout = layout_find(head, search->kind, search->options);
    SheetFit fit = fit_of(&layout);
    SheetFit best = fit_of(&sheet->layout);
    if (sheet->head &&
        (worksheet && fit != best ? fit < best : !layout_is_better(&layout, &sheet->layout))) {
        free_head(head);
        return fit;
    }
    free_head(sheet->head);
    sheet->separator = separator;
    sheet->worksheet = worksheet;
    sheet->layout = layout;
    sheet->head = head;
    search->error = error;
    return fit;
}

static bool open_text(Sheet *sheet, int file, SheetSearch *search, TableRemarks *remarks,
                      Error *error) {
    const TableOptions *options = search->options;
    if (!text_file_open(&sheet->text, file, options->encoding, &remarks->notes, error)) {
        return false;
    }
    char known[2] = {options->separator};
    if (!*known) {
        *known = delimited_declared_separator(&sheet->text);
    }
    for (const char *separator = *known ? known : SEPARATORS; *separator; separator++) {
        try_view(sheet, *separator, NULL, search);
    }
    remarks_add(&remarks->details, "%s text, separated by '%c'", sheet->text.encoding,
                sheet->separator);
    return true;
}

/* Only the sheets of the best rank that a workbook has are searched. */
typedef enum SheetRank { RANK_NAMED, RANK_PLAIN, RANK_OF_OTHER_KIND, RANK_NEVER } SheetRank;

static SheetRank rank_of(const Worksheet *worksheet, const SheetSearch *search) {
    const char *name = search->options->sheet;
    if (!worksheet->has_cells || (worksheet->hidden && !name)) {
        return RANK_NEVER;
    }
    if (name) {
        return headings_are_alike(name, worksheet->name) ? RANK_NAMED : RANK_NEVER;
    }
    Heading heading = heading_of(worksheet->name);
    if (record_kind_is_plan(search->kind) && heading_is_among(&heading, " loads ")) {
        return RANK_PLAIN;
    }
    for (RecordKind kind = 0; kind < RECORD_KIND_COUNT; kind++) {
        if (heading_names_kind(&heading, kind)) {
            return kind == search->kind ? RANK_NAMED : RANK_OF_OTHER_KIND;
        }
    }
    return RANK_PLAIN;
}

static bool fail_to_choose(const char *why, const char *const *names, Error *error) {
    Arena arena = {0};
    error_set(error, ERROR_INPUT, "%s; choose with --sheet: %s", why,
              *names ? text_choices(&arena, names) : "it has none");
    arena_free(&arena);
    return false;
}

static bool open_workbook(Sheet *sheet, int file, SheetSearch *search, TableRemarks *remarks,
                          Error *error) {
    Workbook *workbook = sheet->workbook = workbook_open(file, error);
    if (!workbook) {
        return false;
    }
    const char *all[WORKSHEETS_MAX + 1] = {NULL};
    const char *fitting[WORKSHEETS_MAX + 1] = {NULL};
    int32_t count = 0;
    for (SheetRank rank = RANK_NAMED; rank < RANK_NEVER && !sheet->head; rank++) {
        for (int32_t i = 0; i < workbook->sheet_count; i++) {
            Worksheet *worksheet = &workbook->sheets[i];
            all[i] = worksheet->name;
            SheetFit before = fit_of(&sheet->layout);
            SheetFit fit = rank_of(worksheet, search) == rank
                               ? try_view(sheet, 0, worksheet, search)
                               : FIT_NONE;
            count = fit > before ? 0 : count;
            if (fit && fit >= before) {
                fitting[count++] = all[i];
                fitting[count] = NULL;
            }
        }
    }
    if (!sheet->head) {
        return fail_to_choose("the workbook has no such sheet", all, error);
    }
    if (count > 1) {
        return fail_to_choose("more than one sheet could be meant", fitting, error);
    }
    remarks_add(workbook->sheet_count > 1 ? &remarks->notes : &remarks->details,
                "read the sheet '%s'", excerpt_of(sheet->worksheet->name).text);
    return true;
}

bool sheet_open(Sheet *sheet, int file, RecordKind kind, const TableOptions *options,
                TableRemarks *remarks, Error *error) {
    *sheet = (Sheet){0};
    char start[16] = "";
    if (pread(file, start, sizeof start - 1, 0) == 0) {
        return FAIL(error, ERROR_INPUT, "it is empty");
    }
    for (int32_t i = 0; i < ARRAY_LENGTH(OTHER_FORMATS); i++) {
        if (strncasecmp(start, OTHER_FORMATS[i].start, strlen(OTHER_FORMATS[i].start)) == 0) {
            return FAIL(error, ERROR_INPUT, "it is %s; save it as .xlsx or CSV",
                        OTHER_FORMATS[i].what);
        }
    }
    SheetSearch search = {.kind = kind, .options = options};
    if (!(workbook_has_signature(start) ? open_workbook : open_text)(sheet, file, &search, remarks,
                                                                     error)) {
        return false;
    }
    if (sheet->layout.shape == LAYOUT_NONE && search.error.kind) {
        *error = search.error;
        return false;
    }
    return layout_check(&sheet->layout, kind, options, error);
}

void sheet_close(Sheet *sheet) {
    free_head(sheet->head);
    workbook_free(sheet->workbook);
}
