/* Rows from a workbook: .xlsx, .ods or .xls. */
#ifndef HAULPLAN_FORMATS_READ_WORKBOOK_H
#define HAULPLAN_FORMATS_READ_WORKBOOK_H

#include "formats/read/cell_styles.h"
#include "formats/read/merges.h"
#include "formats/read/string_store.h"

enum { WORKSHEETS_MAX = 1000, SHEET_NAME_BYTES_MAX = 1024 };

typedef struct Worksheet {
    const char *name;
    bool hidden, has_cells; /* a chart has none */
    MergeList merges;
    bool merges_known;

    /* Of .xlsx. */
    const char *link; /* the id that leads to its path */
    const char *path; /* in the archive */
} Worksheet;

typedef struct Workbook Workbook;

/* Shows the cells as they are stored. It fills sheet->merges, by top row, no later than it shows
 * that row. */
typedef bool WorksheetReader(Workbook *workbook, Worksheet *sheet, RowVisitor *visit, void *context,
                             Error *error);

struct Workbook {
    WorksheetReader *read;
    Worksheet sheets[WORKSHEETS_MAX];
    int32_t sheet_count;
    CellStyles styles;
    Arena arena;

    zip_t *archive; /* of .xlsx and .ods */
    StringStore *strings;
    bool awaits_calculation; /* its writer left the formulas for the next program to work out */
    struct XlsBook *xls;
};

/* Whether a file that opens with these bytes is one. */
bool workbook_has_signature(const char *start);

/* NULL on failure. The caller keeps its descriptor. */
Workbook *workbook_open(int file, Error *error);
/* Takes NULL. */
void workbook_free(Workbook *workbook);

bool worksheet_read(Workbook *workbook, Worksheet *sheet, RowVisitor *visit, void *context,
                    Error *error);

/* For the formats: each lists the sheets and sets `read`. */
bool xlsx_open(Workbook *workbook, Error *error);
bool ods_open(Workbook *workbook, Error *error);
bool xls_open(Workbook *workbook, int file, Error *error);
void xls_close(struct XlsBook *book);

/* NULL past the limit. */
Worksheet *workbook_add_sheet(Workbook *workbook, const char *name, Error *error);

#endif
