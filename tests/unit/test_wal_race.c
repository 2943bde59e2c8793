/* Which versions of SQLite the daemon warns about. */
#include "unit.h"

#include "haulplan/store/database_file.h"

TEST(only_the_fixed_release_and_its_backports_are_safe) {
    const int affected[] = {3040001, 3044005, 3045000, 3050006, 3051000, 3051002};
    const int fixed[] = {3044006, 3044007, 3050007, 3050008, 3051003, 3052000};
    for (size_t i = 0; i < sizeof fixed / sizeof *fixed; i++) {
        CHECK(sqlite_has_wal_race(affected[i]));
        CHECK(!sqlite_has_wal_race(fixed[i]));
    }
}
