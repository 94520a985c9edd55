#include "core/base/root.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>
#include <math.h>
#include <stdlib.h>

#define MOST_ITERATIONS 60

// The function has jumped if, with the bracket down to this fraction of the first, its value is
// still that fraction of its first span. A square root at its steepest does better.
#define NARROW_BRACKET 1e-4
#define WIDE_VALUE 0.02

// Watches the solver's calls, as it offers no way to stop on the function's value.
typedef struct Watch {
    RootFunction *function;
    void *context;
    double tolerance;
    double x;     // of the last call
    double value; // of the last call
} Watch;

static bool settled(const Watch *watch)
{
    return !isfinite(watch->value) || fabs(watch->value) <= watch->tolerance;
}

// Once settled it reports an exact zero, which ends the search.
static double watched(double x, void *context)
{
    Watch *watch = context;
    if (!settled(watch)) {
        watch->x = x;
        watch->value = watch->function(x, watch->context);
    }
    return settled(watch) ? 0 : watch->value;
}

bool root_find(RootFunction *function, void *context, double low, double high, double tolerance,
               double *root)
{
    Watch watch = {function, context, tolerance, low, 2 * tolerance + 1};
    double at_low = watched(low, &watch);
    double at_high = watched(high, &watch);
    if (at_low * at_high < 0 && low < high) {
        gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
        if (!solver)
            abort(); // out of memory
        gsl_function wrapped = {watched, &watch};
        int status = gsl_root_fsolver_set(solver, &wrapped, low, high);
        for (int i = 0; i < MOST_ITERATIONS && status == GSL_SUCCESS && !settled(&watch); i++) {
            status = gsl_root_fsolver_iterate(solver);
            double bracket = gsl_root_fsolver_x_upper(solver) - gsl_root_fsolver_x_lower(solver);
            if (bracket < NARROW_BRACKET * (high - low) &&
                fabs(watch.value) > WIDE_VALUE * fabs(at_high - at_low))
                break;
        }
        gsl_root_fsolver_free(solver);
    }
    *root = watch.x;
    return fabs(watch.value) <= tolerance;
}
