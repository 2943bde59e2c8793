# The least that SQLite needs for a batch's reading and writing.

bench-programs: build/bench/sql_floor

build/bench/sql_floor: tests/bench/sql_floor.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(CFLAGS) $(WARNINGS) -o $@ $< -lsqlite3
