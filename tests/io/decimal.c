#include "io/stream/decimal.h"
#include "support/support.h"

SUITE(decimal);

static double random_double(void)
{
    return (uniform() + uniform() * 0x1p-48 - 0.5) *
           pow(10, below(2) ? below(12) - 6 : below(600) - 300);
}

Test(decimal, reading_matches_strtod_to_the_bit)
{
    for (int trial = 0; trial < 300000; trial++) {
        char written[400] = {0};
        snprintf(written, sizeof written, (const char *[]){"%.*g", "%.*e", "%.*f"}[trial % 3],
                 below(24), random_double());
        double value = NAN;
        cr_assert(trial % 100 || *scan_weight(written, &value) == 0);
        scan_weight(written, &value);
        near(value, strtod(written, NULL), 0, written, __LINE__);
        value = NAN;
        ndfa_parse_number(span_of(written), 0, &value);
        near(value, strtod(written, NULL), 0, written, __LINE__);
    }
}

Test(decimal, halfway_cases_round_to_even)
{
    const char *const cases[] = {"9007199254740993", "9007199254740995", "9007199254740992.99",
                                 "4503599627370496.5", "1e23"};
    for (int i = 0; i < LENGTH(cases); i++) {
        double value;
        cr_assert(ndfa_parse_number(span_of(cases[i]), 0, &value));
        NEAR(value, strtod(cases[i], NULL), 0);
    }
}

Test(decimal, other_text_is_no_number)
{
    const char *const cases[] = {"",      "-",   ".",   "e5",  "1e",  "1e+",   "0x10",
                                 "1.2.3", "1 2", "--1", "nan", "inf", "1e400", "5%"};
    for (int i = 0; i < LENGTH(cases); i++)
        cr_expect(!is_number(span_of(cases[i])), "%s", cases[i]);
}

Test(decimal, writing_reads_back_and_is_short)
{
    char written[NUMBER_BYTES + 1];
    for (int trial = 0; trial < 100000; trial++) {
        const double value = trial % 2 ? random_double() : (below(2000000) - 1000000) / 1000.0;
        *ndfa_write_number(written, value) = '\0';
        near(strtod(written, NULL), value, 0, written, __LINE__);
        NEAR(trial % 2 || strlen(written) <= 8, true, 0);
    }
}
