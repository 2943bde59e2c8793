/* Text encodings. Unicode is recognised; of the code pages only Windows-1252 is assumed, and only
 * for text that looks Western European. */
#include "formats/read/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <uchardet.h>
#include <unistd.h>
#include <utf8proc.h>

enum { CHUNK_BYTES = 64 * 1024, UTF8_WIDTH_MAX = 4, HEAD_BYTES = 64, SAMPLE_BYTES = 16 * 1024 };
enum { ASCII_END = 0x80, NO_BREAK_SPACE = 0xA0, LATIN_LETTERS = 0xC0, WESTERN_RUN_MAX = 3 };

/* Windows-1252's common signs: currencies, quotes, dashes, ordinals, powers and fractions. */
#define WESTERN_SIGNS                                                                              \
    "\x80\x85\x91\x92\x93\x94\x95\x96\x97\x99\xa0\xa3\xa7\xa9\xaa\xab\xae\xb0\xb2\xb3\xb4\xba\xbb" \
    "\xbd"

typedef struct Mark {
    const char *bytes;
    int32_t length;
    const char *encoding;
} Mark;

static const Mark MARKS[] = {{"\xef\xbb\xbf", 3, "UTF-8"},
                             {"\xff\xfe\0\0", 4, "UTF-32LE"},
                             {"\0\0\xfe\xff", 4, "UTF-32BE"},
                             {"\xff\xfe", 2, "UTF-16LE"},
                             {"\xfe\xff", 2, "UTF-16BE"}};

/* What one pass over the bytes finds. */
typedef struct Census {
    int64_t line, line_bytes;
    int64_t utf8_characters; /* beyond ASCII */
    int64_t stray_bytes;     /* that are not UTF-8 */
    int64_t first_stray_line;
    int32_t run;  /* of stray bytes */
    bool foreign; /* some stray bytes are unlikely in Windows-1252 */
    uint8_t last;
    char sample[SAMPLE_BYTES]; /* from the word with the first stray byte */
    size_t sample_length;
} Census;

static bool fail_to_read(Error *error) {
    return FAIL(error, ERROR_SYSTEM, "cannot read it: %s", strerror(errno));
}

static void count_stray(Census *census, const uint8_t *bytes, size_t at, size_t length) {
    if (census->stray_bytes++ == 0) {
        size_t start = at;
        while (start > 0 && at - start < HEAD_BYTES / 4 && bytes[start - 1] >= 'A') {
            start--;
        }
        census->first_stray_line = census->line;
        census->sample_length = length - start < SAMPLE_BYTES ? length - start : SAMPLE_BYTES - 1;
        memcpy(census->sample, bytes + start, census->sample_length);
    }
    census->run = census->last > NO_BREAK_SPACE ? census->run + 1 : 1;
    bool usual = bytes[at] >= LATIN_LETTERS || strchr(WESTERN_SIGNS, bytes[at]);
    census->foreign |= !usual || census->run > WESTERN_RUN_MAX;
}

/* Returns how many bytes it took: a character may go on in the next chunk. */
static size_t count_chunk(Census *census, const uint8_t *bytes, size_t length) {
    size_t end = length == CHUNK_BYTES ? length - UTF8_WIDTH_MAX : length;
    size_t at = 0;
    for (; at < end; census->last = bytes[at++]) {
        census->line_bytes++;
        if (bytes[at] == '\r' || bytes[at] == '\n') {
            census->line += bytes[at] == '\r' || census->last != '\r';
            census->line_bytes = 0;
        } else if (bytes[at] >= ASCII_END) {
            int32_t character = 0;
            ssize_t width = utf8proc_iterate(bytes + at, (ssize_t)(length - at), &character);
            if (width < 0) {
                count_stray(census, bytes, at, length);
            } else {
                census->utf8_characters++;
                at += (size_t)width - 1;
            }
        }
    }
    return at;
}

static bool take_census(const TextFile *text, Census *census, Error *error) {
    uint8_t chunk[CHUNK_BYTES];
    int64_t at = text->start;
    ssize_t count = 0;
    while ((count = pread(text->file, chunk, sizeof chunk, at)) > 0) {
        at += (int64_t)count_chunk(census, chunk, (size_t)count);
        if (census->line_bytes > LINE_BYTES_MAX) {
            return FAIL(error, ERROR_INPUT, "line %" PRId64 " is longer than the limit of %d MiB",
                        census->line, LINE_BYTES_MAX >> 20);
        }
    }
    return count == 0 || fail_to_read(error);
}

/* iconv_open() fails with the address -1. */
static bool open_converter(const char *encoding, iconv_t *converter) {
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter != -1;
}

static void note_code_page(Census *census, Remarks *notes) {
    char word[HEAD_BYTES] = "";
    char *in = census->sample;
    char *out = word;
    size_t in_left = strcspn(in, ",;|\t\r\n\"");
    size_t out_left = sizeof word - 1;
    iconv_t converter = NULL;
    if (open_converter("WINDOWS-1252", &converter)) {
        iconv(converter, &in, &in_left, &out, &out_left);
        iconv_close(converter);
    }
    remarks_add(notes,
                "read as Windows-1252, so line %" PRId64 " has '%s'; if not, give --encoding",
                census->first_stray_line, word);
}

/* On a few words uchardet's guess is often wrong, so it is offered and never acted on. */
static bool fail_with_guess(const Census *census, Error *error) {
    uchardet_t detector = uchardet_new();
    uchardet_handle_data(detector, census->sample, census->sample_length);
    uchardet_data_end(detector);
    const char *guess = uchardet_get_charset(detector);
    error_set(error, ERROR_INPUT,
              "line %" PRId64 " is not UTF-8, and its code page is unclear; save the file as "
              "UTF-8, or name its encoding, as in --encoding %s",
              census->first_stray_line, *guess ? guess : "WINDOWS-1252");
    uchardet_delete(detector);
    return false;
}

static bool judge_bytes(TextFile *text, Remarks *notes, Error *error) {
    Census census = {.line = 1};
    if (!take_census(text, &census, error)) {
        return false;
    }
    if (census.stray_bytes == 0) {
        text->encoding = "UTF-8";
        text->verified = true;
        return true;
    }
    if (census.utf8_characters >= census.stray_bytes || text->encoding) {
        return FAIL(error, ERROR_INPUT,
                    "line %" PRId64 " is not UTF-8, though other parts of the file are; retype its "
                    "accented letters, or name the file's encoding with --encoding",
                    census.first_stray_line);
    }
    if (census.foreign || census.utf8_characters > 0) {
        return fail_with_guess(&census, error);
    }
    text->encoding = "WINDOWS-1252";
    note_code_page(&census, notes);
    return true;
}

/* Without a mark, UTF-16 shows in the zero half of each ASCII character. */
static const char *unmarked_utf16(const char *head, ssize_t length) {
    ssize_t zeros[2] = {0};
    for (ssize_t i = 0; i < length; i++) {
        zeros[i % 2] += head[i] == 0;
    }
    if (zeros[0] == 0 && zeros[1] > length / 4) {
        return "UTF-16LE";
    }
    return zeros[1] == 0 && zeros[0] > length / 4 ? "UTF-16BE" : NULL;
}

bool text_file_open(TextFile *text, int file, const char *declared, Remarks *notes, Error *error) {
    char head[HEAD_BYTES];
    ssize_t length = pread(file, head, sizeof head, 0);
    if (length < 0) {
        return fail_to_read(error);
    }
    *text = (TextFile){.file = file, .encoding = unmarked_utf16(head, length)};
    for (int32_t i = 0; i < ARRAY_LENGTH(MARKS); i++) {
        const Mark *mark = &MARKS[i];
        if (length >= mark->length && memcmp(head, mark->bytes, (size_t)mark->length) == 0) {
            *text = (TextFile){.file = file, .encoding = mark->encoding, .start = mark->length};
            return strcmp(mark->encoding, "UTF-8") != 0 || judge_bytes(text, notes, error);
        }
    }
    if (declared) {
        text->encoding = declared;
    }
    return text->encoding || judge_bytes(text, notes, error);
}

static bool pass_on(const TextFile *text, TextConsumer *consume, void *context, Error *error) {
    char chunk[CHUNK_BYTES];
    ssize_t count = 0;
    for (int64_t at = text->start; (count = pread(text->file, chunk, sizeof chunk, at)) > 0;) {
        if (count == CHUNK_BYTES) {
            do {
                count--;
            } while (count > 1 && (chunk[count] & 0xC0) == 0x80);
        }
        if (!consume(context, chunk, (size_t)count)) {
            return true;
        }
        at += count;
    }
    return count == 0 || fail_to_read(error);
}

static bool convert(const TextFile *text, iconv_t converter, TextConsumer *consume, void *context,
                    Error *error) {
    char chunk[CHUNK_BYTES / UTF8_WIDTH_MAX];
    char converted[CHUNK_BYTES];
    ssize_t count = 0;
    for (int64_t at = text->start; (count = pread(text->file, chunk, sizeof chunk, at)) > 0;) {
        char *in = chunk;
        char *out = converted;
        size_t in_left = (size_t)count;
        size_t out_left = sizeof converted;
        iconv(converter, &in, &in_left, &out, &out_left);
        if (in == chunk) {
            return FAIL(error, ERROR_INPUT,
                        "byte %" PRId64 " is not %s text; the file is damaged, or --encoding must "
                        "name another",
                        at + 1, text->encoding);
        }
        if (!consume(context, converted, (size_t)(out - converted))) {
            return true;
        }
        at += in - chunk;
    }
    if (count < 0) {
        return fail_to_read(error);
    }
    /* Some converters hold a letter back, in case an accent follows it. */
    char *out = converted;
    iconv(converter, NULL, NULL, &out, &(size_t){sizeof converted});
    consume(context, converted, (size_t)(out - converted));
    return true;
}

bool text_file_read(const TextFile *text, TextConsumer *consume, void *context, Error *error) {
    if (text->verified) {
        return pass_on(text, consume, context, error);
    }
    iconv_t converter = NULL;
    if (!open_converter(text->encoding, &converter)) {
        return FAIL(error, ERROR_INPUT, "the encoding '%s' is unknown; 'iconv --list' names them",
                    text->encoding);
    }
    bool read = convert(text, converter, consume, context, error);
    iconv_close(converter);
    return read;
}
