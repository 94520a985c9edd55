#include "coordinator/mission/change/outlook.h"

#include "coordinator/mission/contact/silence.h"
#include "coordinator/mission/operator/orders.h"
#include "core/fleet/errands.h"

#define REACTION 1.2 // s from an offer until the vehicle's path can change, and a tick to spare

bool outlook_is_available(const Mission *mission, int vehicle)
{
    const Member *member = &mission->members[vehicle];
    return !mission->launched ||
           (!member->lost && !member->watching && !member->contact.silent &&
            !orders_sideline(mission, vehicle) &&
            mission->time + REACTION < trajectory_exit_time(&member->plan.trajectory));
}

// Makes a vehicle start where its plan has it at a time, with the endurance that it then has left.
static void move_start(Vehicle *vehicle, const Plan *plan, const Envelope *envelope, double time)
{
    Sample sample = sample_of_trajectory(&plan->trajectory, time, envelope->wind, envelope->hovers);
    vehicle->endurance = greatest(vehicle->endurance - (time - vehicle->start.time), 0);
    vehicle->start = (Start){trajectory_motion(&plan->trajectory, time).pose, sample.speed, time};
    if (plan->arrival <= time)
        vehicle->end = (End){.pose.yaw = NAN, .at = NAN, .by = INFINITY, .then = ENDING_HOLD};
}

static void look_ahead(const Mission *mission, int index, Outlook *outlook)
{
    const Member *member = &mission->members[index];
    Vehicle *vehicle = &outlook->scenario.vehicles.items[index];
    outlook->absent[index] = vehicle->routed || !outlook_is_available(mission, index);

    // In flight, the time to arrive together gives way to a target, if all can be told.
    outlook->tasks[index].arrive_at =
        mission->launched && !silence_has_any(mission) ? NAN : mission->arrive_at;

    // An operator's order frees a vehicle from its own times, and from the fleet's.
    if (orders_directive(mission, index).number > 0) {
        vehicle_excuse(vehicle);
        outlook->tasks[index].arrive_at = NAN;
    }

    // A visit that will have begun is seen through.
    double time = mission->launched ? mission->time + REACTION : -INFINITY;
    ARRAY_EACH (const Errand, errand, &member->task.errands) {
        const Visit *visit = visits_find(&member->plan.visits, errand->target);
        if (!visit || (visit->pass.low > time && !outlook->absent[index])) {
            ARRAY_PUSH(&outlook->tasks[index].errands, *errand);
            continue;
        }
        ARRAY_PUSH(&outlook->committed[index], *errand);
        ARRAY_PUSH(&outlook->done, *visit);
        time = greatest(time, visit->pass.high);
    }
    if (!outlook->absent[index] && time > vehicle->start.time)
        move_start(vehicle, &member->plan, &mission->envelopes[index], time);
}

Outlook outlook_create(const Mission *mission)
{
    size_t count = (size_t)mission->scenario->vehicles.count;
    Outlook outlook = {.scenario = *mission->scenario,
                       .absent = memory_allocate(count, sizeof(bool)),
                       .committed = memory_allocate(count, sizeof(ErrandArray)),
                       .tasks = memory_allocate(count, sizeof(Task))};
    outlook.scenario.vehicles.items =
        memory_copy(mission->scenario->vehicles.items, count, sizeof(Vehicle));
    outlook.scenario.time_limit = 0;
    ARRAY_ASSIGN(&outlook.done, &mission->roster.visits);
    for (int vehicle = 0; vehicle < (int)count; vehicle++)
        look_ahead(mission, vehicle, &outlook);
    return outlook;
}

Amendment outlook_amend(const Mission *mission, const Outlook *outlook, IntArray loose)
{
    Situation situation = {.scenario = &outlook->scenario,
                           .envelopes = mission->envelopes,
                           .absent = outlook->absent,
                           .tasks = outlook->tasks,
                           .done = outlook->done,
                           .loose = loose};
    ARRAY_ASSIGN(&situation.bars, &mission->roster.bars);
    Amendment amendment = assigner_amend(&situation);
    ARRAY_FREE(&situation.bars);
    return amendment;
}

void outlook_free(Outlook *outlook)
{
    for (int vehicle = 0; vehicle < outlook->scenario.vehicles.count; vehicle++) {
        ARRAY_FREE(&outlook->committed[vehicle]);
        ARRAY_FREE(&outlook->tasks[vehicle].errands);
    }
    free(outlook->scenario.vehicles.items);
    free(outlook->absent);
    free(outlook->committed);
    free(outlook->tasks);
    ARRAY_FREE(&outlook->done);
    *outlook = (Outlook){0};
}
