/* What the two halves of the .xlsx reader share. */
#ifndef HAULPLAN_FORMATS_READ_XLSX_H
#define HAULPLAN_FORMATS_READ_XLSX_H

#include "formats/read/workbook.h"

WorksheetReader xlsx_read_sheet;

/* Follows the elements of a string, whose text may come in runs and with a phonetic guide. */
void rich_text_open(XmlPart *part, const char *name, bool *in_guide);
void rich_text_close(XmlPart *part, const char *name, bool *in_guide);
/* Undoes escapes such as _x000D_ in the gathered text. */
void rich_text_unescape(XmlPart *part);

#endif
