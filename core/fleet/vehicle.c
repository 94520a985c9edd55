#include "core/fleet/vehicle.h"

bool performance_hovers(const Performance *performance)
{
    return performance->turn_radius == 0 && performance->slowest == 0;
}

double vehicle_deadline(const Vehicle *vehicle)
{
    double deadline = vehicle->start.time + vehicle->endurance;
    if (!vehicle->end.present)
        return deadline;
    return fmin(least(deadline, vehicle->end.by), vehicle->end.at);
}

void vehicle_excuse(Vehicle *vehicle)
{
    vehicle->end.at = NAN;
    vehicle->end.by = INFINITY;
}

void vehicle_free(Vehicle *vehicle)
{
    free(vehicle->id);
    free(vehicle->planner);
    free(vehicle->detector);
    ARRAY_FREE(&vehicle->cameras);
    ARRAY_FREE(&vehicle->route);
    *vehicle = (Vehicle){0};
}
