/* What the libFuzzer targets share. */
#ifndef HAULPLAN_TESTS_FUZZING_H
#define HAULPLAN_TESTS_FUZZING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, which the fuzzer reports, unless the condition holds. */
void require(bool condition);

/* A descriptor of a file that holds the bytes. The caller closes it. */
int file_of(const void *bytes, size_t size);

/* Reads the file as the kind of record, and with the options, that `choice` picks, and requires
 * that every record is one that may be stored. */
void read_as_table(int file, uint8_t choice);

#endif
