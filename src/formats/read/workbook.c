/* Tells the kinds of workbook apart, and reads their sheets as they are shown. */
#include "formats/read/workbook.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ZIP_SIGNATURE "PK\x03\x04"
#define XLS_SIGNATURE "\xd0\xcf\x11\xe0"

enum { SIGNATURE_BYTES = 4 };

bool workbook_has_signature(const char *start) {
    return strncmp(start, ZIP_SIGNATURE, SIGNATURE_BYTES) == 0 ||
           strncmp(start, XLS_SIGNATURE, SIGNATURE_BYTES) == 0;
}

static bool open_archive(Workbook *workbook, int file, Error *error) {
    int copy = dup(file);
    workbook->archive = zip_fdopen(copy, 0, NULL);
    if (!workbook->archive) {
        close(copy);
        return FAIL(error, ERROR_INPUT, "the workbook is damaged or cut short");
    }
    bool open_document = zip_name_locate(workbook->archive, "content.xml", 0) >= 0;
    return xml_archive_check(workbook->archive, error) &&
           (open_document ? ods_open : xlsx_open)(workbook, error);
}

Workbook *workbook_open(int file, Error *error) {
    char start[SIGNATURE_BYTES] = "";
    bool old = pread(file, start, sizeof start, 0) == sizeof start &&
               memcmp(start, XLS_SIGNATURE, sizeof start) == 0;
    Workbook *workbook = NEW_ARRAY(Workbook, 1);
    if (!(old ? xls_open : open_archive)(workbook, file, error)) {
        workbook_free(workbook);
        return NULL;
    }
    return workbook;
}

void workbook_free(Workbook *workbook) {
    if (!workbook) {
        return;
    }
    if (workbook->archive) {
        zip_discard(workbook->archive);
    }
    if (workbook->strings) {
        string_store_free(workbook->strings);
    }
    xls_close(workbook->xls);
    for (int32_t i = 0; i < workbook->sheet_count; i++) {
        free(workbook->sheets[i].merges.ranges);
    }
    free(workbook->styles.styles);
    arena_free(&workbook->arena);
    free(workbook);
}

Worksheet *workbook_add_sheet(Workbook *workbook, const char *name, Error *error) {
    if (workbook->sheet_count == WORKSHEETS_MAX) {
        error_set(error, ERROR_INPUT, "the workbook has more than the limit of %d sheets",
                  WORKSHEETS_MAX);
        return NULL;
    }
    Worksheet *sheet = &workbook->sheets[workbook->sheet_count++];
    sheet->name = arena_format(&workbook->arena, "%.*s", SHEET_NAME_BYTES_MAX, name);
    return sheet;
}

bool worksheet_read(Workbook *workbook, Worksheet *sheet, RowVisitor *visit, void *context,
                    Error *error) {
    MergeFilter filter = {
        .list = &sheet->merges, .visit = visit, .context = context, .error = error};
    bool read = workbook->read(workbook, sheet, merge_filter_take_row, &filter, error);
    return merge_filter_end(&filter) && read;
}
