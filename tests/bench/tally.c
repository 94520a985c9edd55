#include "tally.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <math.h>

double tally_quantile(DoubleArray *values, double fraction)
{
    if (values->count == 0)
        return NAN;
    gsl_sort(values->items, 1, (size_t)values->count);
    return gsl_stats_quantile_from_sorted_data(values->items, 1, (size_t)values->count, fraction);
}

double tally_sum(const DoubleArray *values)
{
    double sum = 0;
    ARRAY_EACH (const double, value, values)
        sum += *value;
    return sum;
}
