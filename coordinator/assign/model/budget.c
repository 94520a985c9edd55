#include "coordinator/assign/model/budget.h"

#include "core/base/clock.h"

Budget budget_begin(double seconds)
{
    return (Budget){.seconds = seconds, .began = seconds > 0 ? clock_steady() : 0};
}

double budget_used(const Budget *budget, double most_work)
{
    return budget->seconds > 0 ? (clock_steady() - budget->began) / budget->seconds
                               : budget->work / most_work;
}
