/* Whole files, text or zipped: encodings, separators, headers, matrices and cells. The first byte
 * chooses the kind of record and the options. */
#include "fuzzing.h"

#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > 0) {
        int file = file_of(data + 1, size - 1);
        read_as_table(file, data[0]);
        close(file);
    }
    return 0;
}
