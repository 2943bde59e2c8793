/* Rows from an .xlsx workbook. */
#ifndef HAULPLAN_FORMATS_READ_WORKBOOK_H
#define HAULPLAN_FORMATS_READ_WORKBOOK_H

#include "formats/read/cell_styles.h"
#include "formats/read/string_store.h"

enum { WORKSHEETS_MAX = 1000 };

typedef struct Worksheet {
    const char *name;
    const char *link; /* the id that leads to its path */
    const char *path; /* in the archive; NULL for a chart */
    bool hidden;
} Worksheet;

typedef struct Workbook {
    zip_t *archive;
    Worksheet sheets[WORKSHEETS_MAX];
    int32_t sheet_count;
    CellStyles styles;
    StringStore *strings;
    int64_t last_merged_row; /* the last row where cells merged downwards start, as last read */
    Arena arena;
} Workbook;

/* NULL on failure. The caller keeps its descriptor. */
Workbook *workbook_open(int file, Error *error);
/* Takes NULL. */
void workbook_free(Workbook *workbook);

bool worksheet_read(Workbook *workbook, const Worksheet *sheet, RowVisitor *visit, void *context,
                    Error *error);

/* Follows the elements of a string, whose text may come in runs and with a phonetic guide. */
void rich_text_open(XmlPart *part, const char *name, bool *in_guide);
void rich_text_close(XmlPart *part, const char *name, bool *in_guide);
/* Undoes escapes such as _x000D_ in the gathered text. */
void rich_text_unescape(XmlPart *part);

#endif
