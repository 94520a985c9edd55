#include "coordinator/results/tidy.h"

#include <inttypes.h>

#define LARGEST_FRACTIONAL 1e15 // a double this large has no decimals to round

json_t *tidy_rounded(double value, int decimals)
{
    if (!isfinite(value))
        return json_null();
    if (fabs(value) >= LARGEST_FRACTIONAL)
        return json_real(value);

    // Adding zero turns a negative zero into a plain one.
    double scale = pow(10, decimals);
    return json_real(round(value * scale) / scale + 0.0);
}

json_t *tidy_number(double value)
{
    return tidy_rounded(value, 6);
}

json_t *tidy_text(const char *text)
{
    json_t *string = text ? json_string(text) : json_null();
    if (string || !text)
        return string;

    char *ascii = text_copy(text);
    for (char *next = ascii; *next; next++)
        if ((unsigned char)*next > 0x7F)
            *next = '?';
    string = json_string(ascii);
    free(ascii);
    return string;
}

json_t *tidy_seed(uint64_t seed)
{
    return seed <= INT64_MAX ? json_integer((json_int_t)seed) : json_sprintf("%" PRIu64, seed);
}

json_t *tidy_vehicle(const Scenario *scenario, int vehicle)
{
    return tidy_text(vehicle < 0 ? NULL : scenario->vehicles.items[vehicle].id);
}

json_t *tidy_target(const Scenario *scenario, int target)
{
    return tidy_text(target < 0 ? NULL : scenario->targets.items[target].id);
}
