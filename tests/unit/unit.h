/* Declares CUnit tests that register themselves. Each file is a suite: test_network.c is "network".
 */
#ifndef HAULPLAN_TESTS_UNIT_H
#define HAULPLAN_TESTS_UNIT_H

#include <CUnit/CUnit.h>
#include <stdbool.h>
#include <stdint.h>

void unit_register(const char *file, const char *name, void (*run)(void));
bool unit_check_equal(int64_t actual, int64_t expected, const char *text, const char *file,
                      unsigned line);

/* Names the case, such as a seed, in the message of any CHECK that fails later in this test. */
void unit_context(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void) {                               \
        unit_register(__FILE__, #name, name);                                                      \
    }                                                                                              \
    static void name(void)

/* These are true if the check holds, so that a loop over seeds can stop at the first failure. */
#define CHECK_EQUAL(actual, expected)                                                              \
    unit_check_equal((actual), (expected), #actual, __FILE__, __LINE__)
#define CHECK(condition) unit_check_equal(!!(condition), 1, #condition, __FILE__, __LINE__)

#endif
