#include "coordinator/mission/change/ties.h"

#include "core/fleet/errands.h"

// The visits to one target that have been made or are planned.
typedef struct Prospect {
    int views;
    Interval times; // s, of their starts
    int holder;     // index of a vehicle that still has it on its task, or -1
    bool doubtful;  // that vehicle's plan goes to a hold instead
} Prospect;

static void count_view(Prospect *prospect, double time)
{
    prospect->views++;
    prospect->times.low = least(prospect->times.low, time);
    prospect->times.high = greatest(prospect->times.high, time);
}

static void survey(const Mission *mission, Prospect *prospects)
{
    for (int target = 0; target < mission->scenario->targets.count; target++)
        prospects[target] = (Prospect){.times = {INFINITY, -INFINITY}, .holder = -1};
    ARRAY_EACH (const Visit, visit, &mission->roster.visits)
        count_view(&prospects[visit->target], visit->time);

    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        const Member *member = &mission->members[vehicle];
        ARRAY_EACH (const Errand, errand, &member->task.errands) {
            Prospect *prospect = &prospects[errand->target];
            const Visit *visit = visits_find(&member->plan.visits, errand->target);
            if (visit)
                count_view(prospect, visit->time);
            if (!prospect->doubtful)
                prospect->holder = vehicle;
            prospect->doubtful |= !visit;
        }
    }
}

// Takes back a target that is held, or one that it waits for in vain, if a tie of its is broken.
static bool mend(Mission *mission, const Prospect *prospects, int index)
{
    const Target *targets = mission->scenario->targets.items;
    const Prospect *own = &prospects[index];
    if (targets[index].partners > 0 &&
        (own->views <= targets[index].partners ||
         own->times.high - own->times.low > 2 * mission->tolerance)) {
        roster_release(mission, own->holder, index, "its views could not be made at one time");
        return true;
    }

    ARRAY_EACH (const int, first, &targets[index].after) {
        const Prospect *before = &prospects[*first];
        if (before->doubtful) {
            roster_release(mission, before->holder, *first, "it had to hold");
            return true;
        }
        if (before->views > 0 &&
            before->times.low + targets[*first].dwell <= own->times.low + mission->tolerance)
            continue;
        char *reason = text_format("%s would not be done before it", targets[*first].id);
        roster_release(mission, own->holder, index, reason);
        free(reason);
        return true;
    }
    return false;
}

void ties_enforce(Mission *mission)
{
    // Taking one target back may break the ties of others.
    int count = mission->scenario->targets.count;
    Prospect *prospects = memory_allocate((size_t)count, sizeof *prospects);
    for (bool mended = true; mended;) {
        survey(mission, prospects);
        mended = false;
        for (int target = 0; target < count && !mended; target++)
            mended = prospects[target].holder >= 0 && mend(mission, prospects, target);
    }
    free(prospects);
}
