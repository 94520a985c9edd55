#include "coordinator/assign/model/budget.h"

#include <time.h>

static double read_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

Budget budget_begin(double seconds)
{
    return (Budget){.seconds = seconds, .began = seconds > 0 ? read_clock() : 0};
}

double budget_used(const Budget *budget, double most_work)
{
    return budget->seconds > 0 ? (read_clock() - budget->began) / budget->seconds
                               : budget->work / most_work;
}
