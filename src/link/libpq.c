/* Finds libpq's functions. */
#include "link/libpq.h"

#include <dlfcn.h>
#include <string.h>

#define LIBRARY "libpq.so.5"

Libpq pq;

static bool find(void *library, const char *name, void *pointer) {
    void *symbol = dlsym(library, name);
    memcpy(pointer, &symbol, sizeof symbol);
    return symbol != NULL;
}

#define FIND(name) found = found && find(library, "PQ" #name, &pq.name);

bool libpq_load(Error *error) {
    void *library = dlopen(LIBRARY, RTLD_NOW);
    bool found = library != NULL;
    LIBPQ_FUNCTIONS(FIND)
    return found || FAIL(error, ERROR_INPUT,
                         "cannot load PostgreSQL's client library (%s); install the package libpq5",
                         dlerror());
}
