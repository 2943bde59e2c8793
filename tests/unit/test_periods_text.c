/* Opening hours, spans and durations as people type them. */
#include "unit.h"

#include "formats/read/when_text.h"
#include "haulplan/formats/table_reader.h"

#include <math.h>
#include <string.h>

TEST(typed_hours_are_written_in_the_notation) {
    static const char *const CASES[][2] = {
        {"8-17", "08:00-17:00"},
        {"8-5", "08:00-17:00"},
        {"8:00-5:00", "08:00-17:00"},
        {"08:00-05:00", "08:00-05:00"},
        {"22-6", "22:00-06:00"},
        {"8-12, 1-5", "08:00-12:00,13:00-17:00"},
        {"0600-1430", "06:00-14:30"},
        {"M-F 7am - 4:30 p.m.", "Mo-Fr 07:00-16:30"},
        {"1-3pm", "13:00-15:00"},
        {"6pm to midnight", "18:00-24:00"},
        {"Mon-Fri 8-17, Sat 8-noon; Sun closed", "Mo-Fr 08:00-17:00; Sa 08:00-12:00; Su off"},
        {"Mon, Wed & Fri: 8–12", "Mo,We,Fr 08:00-12:00"},
        {"Fri-Mon 6-14", "Mo,Fr-Su 06:00-14:00"},
        {"8-17 weekdays", "Mo-Fr 08:00-17:00"},
        {"Mon-Fri 8-12; Mon-Fri 13-17", "Mo-Fr 08:00-12:00,13:00-17:00"},
        {"Segunda-feira a sábado, das 7h às 11h30 e 13h às 18h", "Mo-Sa 07:00-11:30,13:00-18:00"},
        {"L-V de 9 a 14 y de 16 a 19", "Mo-Fr 09:00-14:00,16:00-19:00"},
        {"Lu-Do 6-22", "06:00-22:00"},
        {"Mo-Do 7.30 bis 16 Uhr", "Mo-Th 07:30-16:00"},
        {"24h", "00:00-24:00"},
        {"Mon-Fri 24 hours", "Mo-Fr 00:00-24:00"},
        {"24/7; 2030 Dec 25 off", "24/7; 2030 Dec 25 off"},
        {"by appointment", NULL},
        {"8", NULL},
        {"Mon-Fri", NULL},
        {"8-25", NULL},
        {"8-17 except holidays", NULL},
    };
    Arena arena = {0};
    for (int32_t i = 0; i < ARRAY_LENGTH(CASES); i++) {
        const char *written = typed_periods_in_notation(CASES[i][0], &arena, &(Error){0});
        unit_context("%s gave %s", CASES[i][0], written ? written : "nothing");
        CHECK(CASES[i][1] ? written && strcmp(written, CASES[i][1]) == 0 : !written);
    }
    arena_free(&arena);
}

TEST(durations_are_read_in_minutes) {
    static const struct {
        const char *text;
        double minutes;
    } CASES[] = {{"1:30", 90},       {"36:00:30", 2160.5}, {"1h30", 90},
                 {"1 h 30 min", 90}, {"2d 4h", 3120},      {"1:5", NAN},
                 {"30 min 1h", NAN}, {"soon", NAN},        {"", NAN}};
    for (int32_t i = 0; i < ARRAY_LENGTH(CASES); i++) {
        double minutes = duration_text_minutes(CASES[i].text);
        unit_context("%s", CASES[i].text);
        CHECK(isnan(CASES[i].minutes) ? isnan(minutes) : minutes == CASES[i].minutes);
    }
}
