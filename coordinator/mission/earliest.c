#include "coordinator/mission/earliest.h"

#define FIRST_DELAY 0.01 // of the time; each try that fails triples it
#define WIDENINGS 7
#define BISECTIONS 6

static double round_up(double time)
{
    return ceil(100 * time - 1e-6) / 100;
}

// Whether the mission works with the time of a violation's target, or of its vehicle's end, moved.
static bool works_at(const Scenario *scenario, Goal goal, const Violation *violation, double time)
{
    Scenario moved = scenario_at_launch(scenario);
    moved.vehicles.items =
        memory_copy(scenario->vehicles.items, (size_t)scenario->vehicles.count, sizeof(Vehicle));
    moved.targets.items =
        memory_copy(scenario->targets.items, (size_t)scenario->targets.count, sizeof(Target));
    if (violation->target >= 0) {
        Target *target = &moved.targets.items[violation->target];
        target->opens = target->opens == target->closes ? time : target->opens;
        target->closes = time;
    } else {
        End *end = &moved.vehicles.items[violation->vehicle].end;
        end->at = isnan(end->at) ? NAN : time;
        end->by = greatest(end->by, time);
    }

    Outcome trial = outcome_create(scenario->vehicles.count, OUTCOME_LONGEST_SPACING);
    bool works = mission_run(&moved, goal == GOAL_FLY ? GOAL_REHEARSE : goal, NULL, (Listener){0},
                             &trial, NULL) &&
                 outcome_status(&trial) == STATUS_OK;
    outcome_free(&trial);
    free(moved.vehicles.items);
    free(moved.targets.items);
    return works;
}

// The earliest time that is found to work, or NAN.
static double search(const Scenario *scenario, Goal goal, const Violation *violation)
{
    double first = round_up(violation->earliest);
    double fails = first;
    double works = first;
    for (int i = 0; !works_at(scenario, goal, violation, works); i++) {
        if (i == WIDENINGS)
            return NAN;
        fails = works;
        works = round_up(first * (1 + FIRST_DELAY * pow(3, i)));
    }
    for (int i = 0; i < BISECTIONS && works - fails > 0.015; i++) {
        double middle = round_up((fails + works) / 2);
        *(works_at(scenario, goal, violation, middle) ? &works : &fails) = middle;
    }
    return works;
}

void earliest_confirm(const Scenario *scenario, Goal goal, Outcome *outcome)
{
    Violation *early = NULL;
    int count = 0;
    ARRAY_EACH (Violation, violation, &outcome->violations) {
        if (!isnan(violation->earliest)) {
            early = violation;
            count++;
        }
    }
    if (count != 1)
        return;
    double time = search(scenario, goal, early);
    if (isnan(time))
        return;

    if (time > round_up(early->earliest)) {
        char *message =
            text_format("%s, and the whole mission works with %.2f s", early->message, time);
        free(early->message);
        early->message = message;
    }
    early->earliest = time;
}
