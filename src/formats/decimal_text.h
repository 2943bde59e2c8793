/* The former names of short_text.h, until its users follow. */
#include "formats/short_text.h"

#define decimal_exact short_exact
