/* The unit tests' main: `unit-tests [SUITE...]` runs them, `unit-tests --list` names the suites. */
#include "unit.h"

#include <CUnit/Basic.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TESTS = 2000 };

typedef struct Registration {
    char suite[64];
    const char *name;
    void (*run)(void);
} Registration;

static Registration registered[MOST_TESTS];
static int registered_count;
static char context[200];
static CU_pTest context_owner;

void unit_register(const char *file, const char *name, void (*run)(void)) {
    const char *stem = strstr(file, "/test_");
    if (!stem || registered_count == MOST_TESTS) {
        fprintf(stderr, "%s: cannot register %s\n", file, name);
        abort();
    }
    stem += strlen("/test_");
    Registration *test = &registered[registered_count++];
    snprintf(test->suite, sizeof test->suite, "%.*s", (int)strcspn(stem, "."), stem);
    test->name = name;
    test->run = run;
}

void unit_context(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    context_owner = CU_get_current_test();
}

bool unit_check_equal(int64_t actual, int64_t expected, const char *text, const char *file,
                      unsigned line) {
    char message[600] = "";
    if (actual != expected) {
        snprintf(message, sizeof message, "%s is %" PRId64 ", not %" PRId64 " %s", text, actual,
                 expected, context_owner == CU_get_current_test() ? context : "");
    }
    return CU_assertImplementation(actual == expected, line, message, file, "", CU_FALSE);
}

static bool is_selected(const char *suite, int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], suite) == 0) {
            return true;
        }
    }
    return argc == 1;
}

int main(int argc, char **argv) {
    bool list = argc == 2 && strcmp(argv[1], "--list") == 0;
    if (CU_initialize_registry() != CUE_SUCCESS) {
        return 1;
    }
    for (int i = 0; i < registered_count; i++) {
        const Registration *test = &registered[i];
        if (list && (i == 0 || strcmp(test->suite, registered[i - 1].suite) != 0)) {
            puts(test->suite);
        } else if (is_selected(test->suite, argc, argv)) {
            CU_pSuite suite = CU_get_suite(test->suite);
            CU_add_test(suite ? suite : CU_add_suite(test->suite, NULL, NULL), test->name,
                        test->run);
        }
    }
    if (!list) {
        CU_basic_run_tests();
    }
    bool passed = list || (CU_get_number_of_tests_run() > 0 && CU_get_number_of_failures() == 0);
    CU_cleanup_registry();
    return passed ? 0 : 1;
}
