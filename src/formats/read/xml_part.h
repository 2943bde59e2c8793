/* Streams one XML file out of a workbook's zip archive. */
#ifndef HAULPLAN_FORMATS_READ_XML_PART_H
#define HAULPLAN_FORMATS_READ_XML_PART_H

#include "haulplan/base/error.h"

#include <stdint.h>
#include <zip.h>

typedef struct XmlPart XmlPart;

/* Names come without their namespace prefix. */
struct XmlPart {
    void *context;
    void (*open)(XmlPart *part, const char *name, const char **attributes);
    void (*close)(XmlPart *part, const char *name); /* may be NULL */
    Error *error;

    /* The handlers set these. Text is gathered while `gathering` is; past CELL_BYTES_MAX it ends
     * the reading with `overflowed`. */
    bool gathering, stopped, failed, overflowed;
    char *text; /* ends with a NUL */
    int32_t length, capacity;
};

/* False if the part is missing, damaged or too large, or a handler failed. */
bool xml_part_read(zip_t *archive, const char *path, XmlPart *part);

/* The index of the part at `path`, or -1. Letter case and the kind of slash make no difference. */
int64_t xml_part_find(zip_t *archive, const char *path);

/* False only if the part certainly lacks the word. It is far quicker than reading the XML. */
bool xml_part_may_mention(zip_t *archive, const char *path, const char *word);

/* Refuses an archive that says it unpacks to too much. xml_part_read() holds it to its word. */
bool xml_archive_check(zip_t *archive, Error *error);

/* "" if it is absent. */
const char *xml_attribute(const char **attributes, const char *name);
bool xml_attribute_is_true(const char **attributes, const char *name);

void xml_part_clear_text(XmlPart *part);
void xml_part_add_text(XmlPart *part, const char *text, int32_t length);
/* Ends the reading with an error that says the workbook is damaged. */
void xml_part_damaged(XmlPart *part, const char *why);

#endif
