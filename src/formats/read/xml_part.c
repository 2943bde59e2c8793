/* Feeds libzip's output to Expat, within limits that keep time and memory small. */
#include "formats/read/xml_part.h"

#include "formats/read/sheet_row.h"

#include <ctype.h>
#include <expat.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_BYTES = 64 * 1024, TAG_BYTES_MAX = 1024 * 1024, DEPTH_MAX = 64 };
enum { MIB = 1024 * 1024, UNPACKED_MIB_MAX = 1024 };

/* Real sheets pack about twenty to one. A small part may do better, and costs little. */
enum { PACKING_RATIO_MAX = 200, SMALL_PART_MIB = 16 };

typedef struct XmlStream {
    XmlPart *part;
    XML_Parser parser;
    int32_t depth;
    int64_t quiet_bytes; /* fed since Expat last reported anything */
} XmlStream;

static const char *local_name(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2) {
        if (strcmp(local_name(attributes[0]), name) == 0) {
            return attributes[1];
        }
    }
    return "";
}

bool xml_attribute_is_true(const char **attributes, const char *name) {
    const char *value = xml_attribute(attributes, name);
    return strcmp(value, "1") == 0 || strcmp(value, "true") == 0;
}

void xml_part_clear_text(XmlPart *part) {
    RESERVE(part->text, part->capacity, 1);
    part->length = 0;
    part->text[0] = '\0';
}

void xml_part_damaged(XmlPart *part, const char *why) {
    error_set(part->error, ERROR_INPUT, "the workbook is damaged: %s", why);
    part->failed = true;
}

static bool is_over(const XmlPart *part) { return part->stopped || part->failed; }

static void on_open(void *context, const char *name, const char **attributes) {
    XmlStream *stream = context;
    stream->quiet_bytes = 0;
    if (is_over(stream->part)) {
        return;
    }
    if (++stream->depth > DEPTH_MAX) {
        xml_part_damaged(stream->part, "its XML is nested too deeply");
    } else {
        stream->part->open(stream->part, local_name(name), attributes);
    }
}

static void on_close(void *context, const char *name) {
    XmlStream *stream = context;
    stream->depth--;
    if (!is_over(stream->part) && stream->part->close) {
        stream->part->close(stream->part, local_name(name));
    }
}

void xml_part_add_text(XmlPart *part, const char *text, int32_t length) {
    if (part->length + length > CELL_BYTES_MAX) {
        error_set(part->error, ERROR_INPUT, "a cell is longer than the limit of %d KiB",
                  CELL_BYTES_MAX >> 10);
        part->failed = part->overflowed = true;
        return;
    }
    RESERVE(part->text, part->capacity, part->length + length + 1);
    memcpy(part->text + part->length, text, (size_t)length);
    part->length += length;
    part->text[part->length] = '\0';
}

static void on_text(void *context, const char *text, int length) {
    XmlPart *part = ((XmlStream *)context)->part;
    if (part->gathering && !is_over(part)) {
        xml_part_add_text(part, text, length);
    }
}

/* No workbook has one, and it could define entities that expand without end. */
static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_subset) {
    (void)name, (void)system_id, (void)public_id, (void)has_subset;
    XmlStream *stream = context;
    xml_part_damaged(stream->part, "its XML has a DOCTYPE");
    XML_StopParser(stream->parser, XML_FALSE);
}

static void feed(XmlStream *stream, zip_file_t *file, int64_t bytes_left) {
    XmlPart *part = stream->part;
    char chunk[CHUNK_BYTES];
    for (int64_t count = 1; count > 0 && !is_over(part);) {
        count = zip_fread(file, chunk, sizeof chunk);
        bytes_left -= count;
        stream->quiet_bytes += count;
        if (count < 0) {
            xml_part_damaged(part, zip_file_strerror(file));
        } else if (bytes_left < 0) {
            xml_part_damaged(part, "it unpacks to more than it says");
        } else if (stream->quiet_bytes > TAG_BYTES_MAX) {
            xml_part_damaged(part, "its XML has a tag that is too long");
        } else if (!XML_Parse(stream->parser, chunk, (int)count, count == 0) && !is_over(part)) {
            xml_part_damaged(part, XML_ErrorString(XML_GetErrorCode(stream->parser)));
        }
    }
}

int64_t xml_part_find(zip_t *archive, const char *path) {
    int64_t found = zip_name_locate(archive, path, ZIP_FL_NOCASE);
    for (int64_t i = 0; found < 0 && i < zip_get_num_entries(archive, 0); i++) {
        const char *name = zip_get_name(archive, (zip_uint64_t)i, 0);
        name = name ? name + strspn(name, "/\\") : "";
        const char *wanted = path;
        while (*wanted && (tolower((unsigned char)*name) == tolower((unsigned char)*wanted) ||
                           (*name == '\\' && *wanted == '/'))) {
            name++, wanted++;
        }
        found = *name || *wanted ? -1 : i;
    }
    return found;
}

static zip_file_t *open_part(zip_t *archive, const char *path, zip_stat_t *status) {
    int64_t index = xml_part_find(archive, path);
    return index >= 0 && zip_stat_index(archive, (zip_uint64_t)index, 0, status) == 0
               ? zip_fopen_index(archive, (zip_uint64_t)index, 0)
               : NULL;
}

bool xml_part_may_mention(zip_t *archive, const char *path, const char *word) {
    zip_stat_t status;
    zip_file_t *file = open_part(archive, path, &status);
    if (!file) {
        return true;
    }
    char chunk[CHUNK_BYTES];
    size_t overlap = strlen(word);
    memset(chunk, ' ', overlap);
    bool found = false;
    int64_t count = 0;
    for (int64_t left = (int64_t)status.size; left > 0 && !found; left -= count) {
        count = zip_fread(file, chunk + overlap, sizeof chunk - overlap);
        /* A zero byte means UTF-16, where the word looks different. */
        found = count <= 0 || memmem(chunk, overlap + (size_t)count, word, overlap) ||
                memchr(chunk + overlap, 0, (size_t)count);
        memmove(chunk, chunk + (found ? 0 : count), overlap);
    }
    zip_fclose(file);
    return found;
}

bool xml_part_read(zip_t *archive, const char *path, XmlPart *part) {
    zip_stat_t status;
    zip_file_t *file = open_part(archive, path, &status);
    if (!file) {
        return FAIL(part->error, ERROR_INPUT, "the workbook is damaged: %s: %s", path,
                    zip_strerror(archive));
    }
    XmlStream stream = {.part = part, .parser = XML_ParserCreate(NULL)};
    if (!stream.parser) {
        memory_exhausted();
    }
    XML_SetUserData(stream.parser, &stream);
    XML_SetElementHandler(stream.parser, on_open, on_close);
    XML_SetCharacterDataHandler(stream.parser, on_text);
    XML_SetStartDoctypeDeclHandler(stream.parser, on_doctype);
    xml_part_clear_text(part);
    feed(&stream, file, (int64_t)status.size);
    XML_ParserFree(stream.parser);
    zip_fclose(file);
    free(part->text);
    part->text = NULL;
    return !part->failed;
}

bool xml_archive_check(zip_t *archive, Error *error) {
    uint64_t room = (uint64_t)UNPACKED_MIB_MAX * MIB;
    zip_int64_t count = zip_get_num_entries(archive, 0);
    for (zip_int64_t i = 0; i < count; i++) {
        zip_stat_t status;
        if (zip_stat_index(archive, (zip_uint64_t)i, 0, &status) != 0) {
            return FAIL(error, ERROR_INPUT, "the workbook is damaged: %s", zip_strerror(archive));
        }
        if (status.size > room) {
            return FAIL(error, ERROR_INPUT,
                        "the workbook unpacks to more than the limit of %d MiB; save it as CSV",
                        UNPACKED_MIB_MAX);
        }
        if (status.size > (uint64_t)SMALL_PART_MIB * MIB &&
            status.size / PACKING_RATIO_MAX > status.comp_size) {
            return FAIL(error, ERROR_INPUT,
                        "the workbook unpacks to more than the limit of %d times its size; save "
                        "it as CSV",
                        PACKING_RATIO_MAX);
        }
        room -= status.size;
    }
    return true;
}
