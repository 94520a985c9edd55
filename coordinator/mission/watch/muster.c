#include "coordinator/mission/watch/muster.h"

#include "agent/planning/route/estimate.h"
#include "agent/planning/watch/station.h"
#include "coordinator/mission/operator/orders.h"
#include "core/base/angle.h"
#include "core/fleet/errands.h"

#define SPARE 12.0         // s on every journey: for the next muster, the ledger and other traffic
#define NOTICE 3.0         // s that a vehicle needs to change its plan, with a retry
#define LEAST_STINT 20.0   // s; a vehicle that could stay for less is not sent
#define SLACK_RATE 2.5     // s of slack that a vehicle can lose in a second, by flying away
#define UNKNOWN_DETOUR 0.5 // of the distance, where no way round the obstacles is found

// What a call costs, in seconds of flying.
#define ABSENCE_COST 10.0 // each second for which the place would be empty
#define BRIEF_COST 0.5    // each second by which it would leave before the task is over
#define ERRAND_COST 30.0  // each target that it would give up
#define RECALL_COST 60.0  // if it has been to its end
#define BLIND_COST 300.0  // if its cameras could hardly ever frame the subject

// A vehicle, as far as the calls so far have spoken for it.
typedef struct Prospect {
    double free; // s, from when it is on no task
    bool moved;  // it is then at `place`, and not where its plan has it
    Vec3 place;  // m
} Prospect;

Vec3 muster_position(const Mission *mission, int vehicle, double time)
{
    const Trajectory *trajectory = &mission->members[vehicle].plan.trajectory;
    return trajectory->knots.count > 0
               ? trajectory_motion(trajectory, time).pose.position
               : mission->scenario->vehicles.items[vehicle].start.pose.position;
}

// The seconds that a journey is given for a turn at each end, and to spare.
static double allowance(const Envelope *envelope)
{
    return SPARE + (envelope->hovers ? envelope->cruise / envelope->acceleration
                                     : TAU * envelope->agility.radius / envelope->cruise);
}

// The seconds from one place to another at cruise, with that allowance.
static double journey(const Envelope *envelope, Vec3 from, Vec3 to, double detour)
{
    Vec3 way = vec3_sub(to, from);
    double speed = wind_ground_speed(envelope->wind, vec3_unit(way), envelope->cruise);
    double climb = envelope->agility.climb;
    double length = greatest(vec3_length(way), climb > 0 ? fabs(way.z) / sin(climb) : 0);
    return (length + detour) / speed + allowance(envelope);
}

static double detour_between(const Mission *mission, int vehicle, Vec3 from, Vec3 to)
{
    const World *world = &mission->scenario->world;
    if (world->airspace.boundary.count == 0 &&
        !world_obstacle_within(world, from, to, world->airspace.clearance))
        return 0;
    double detour = estimate_detour(world, &mission->envelopes[vehicle], from, to);
    return isfinite(detour) ? detour : UNKNOWN_DETOUR * vec3_distance(from, to);
}

static bool has_arrived(const Mission *mission, int vehicle)
{
    return !isnan(mission->outcome->sorties.items[vehicle].arrival);
}

// The last time at which a vehicle may be at a place. `careful` allows for obstacles on its way.
static double latest_at(const Mission *mission, int index, Vec3 place, bool careful)
{
    const Vehicle *vehicle = &mission->scenario->vehicles.items[index];
    if (!vehicle->end.present || has_arrived(mission, index))
        return vehicle->start.time + vehicle->endurance - SPARE;
    double due = fmin(vehicle_deadline(vehicle), vehicle->end.at);
    Vec3 end = vehicle->end.pose.position;
    double detour = careful && isfinite(due) ? detour_between(mission, index, place, end) : 0;
    return due - journey(&mission->envelopes[index], place, end, detour);
}

double muster_leave(const Mission *mission, const Vigil *vigil, int vehicle)
{
    Vec3 here = muster_position(mission, vehicle, mission->time);
    Vec3 there = vec3_at(vec3_xy(vigil_place(vigil, mission)), here.z);
    return least(vigil->order.task.until, least(latest_at(mission, vehicle, here, true),
                                                latest_at(mission, vehicle, there, true)));
}

double muster_homecoming(const Mission *mission, const Vigil *vigil, int vehicle)
{
    const End *end = &mission->scenario->vehicles.items[vehicle].end;
    if (!end->present)
        return 0;
    Vec3 there = vec3_at(vec3_xy(vigil_place(vigil, mission)), end->pose.position.z);
    return vigil->order.task.until +
           journey(&mission->envelopes[vehicle], there, end->pose.position, 0);
}

// When a vehicle has made the visits that come first: one that is about to begin, and the required
// ones that it could not make afterwards, setting out from `place` at time `resume`.
static double committed_until(const Mission *mission, int vehicle, Vec3 place, double resume)
{
    const Member *member = &mission->members[vehicle];
    double time = greatest(mission->time, mission->scenario->vehicles.items[vehicle].start.time);
    ARRAY_EACH (const Visit, visit, &member->plan.visits) {
        const Errand *errand = errands_find(&member->task.errands, visit->target);
        if (errand && visit->pass.low <= mission->time + SPARE / 2) {
            time = greatest(time, visit->pass.high);
        } else if (errand && mission->scenario->targets.items[visit->target].required) {
            Vec3 next = muster_position(mission, vehicle, visit->time);
            double start = resume + journey(&mission->envelopes[vehicle], place, next, 0);
            double end = start + visit->pass.high - visit->pass.low;
            bool waits =
                start <= errand->window.high && end <= latest_at(mission, vehicle, next, false);
            time = waits ? time : greatest(time, visit->pass.high);
            resume = waits ? end : resume;
            place = waits ? next : place;
        }
    }
    return time;
}

// Fills in the times of a call. `careful` allows for obstacles on the way.
static void time_call(const Mission *mission, const Vigil *vigil, Prospect prospect, bool careful,
                      Call *call)
{
    int vehicle = call->vehicle;
    const Envelope *envelope = &mission->envelopes[vehicle];
    Vec3 from = prospect.moved ? prospect.place : muster_position(mission, vehicle, mission->time);
    Vec3 place = vec3_at(vec3_xy(vigil_place(vigil, mission)), from.z);
    double detour = careful ? detour_between(mission, vehicle, from, place) : 0;
    double earliest =
        greatest(prospect.free, committed_until(mission, vehicle, place, vigil->order.task.until));

    // It keeps to its plan while there is time, but turns off before it gets to its end.
    const Plan *plan = &mission->members[vehicle].plan;
    bool homing = plan->arrival > mission->time && plan->trajectory.knots.count > 0;
    double latest = homing ? greatest(plan->arrival - SPARE, earliest) : INFINITY;
    for (call->time = earliest;;) {
        from = prospect.moved ? prospect.place : muster_position(mission, vehicle, call->time);
        call->arrive = call->time + journey(envelope, from, place, detour);
        double wait = least((call->need - call->arrive) / SLACK_RATE, latest - call->time);
        if (wait < 1)
            break;
        call->time += wait;
    }
    call->arrive -= allowance(envelope);
    call->leave = least(vigil->order.task.until, latest_at(mission, vehicle, place, careful));
}

// What a call costs; infinite if it is not worth making.
static double cost_of(const Mission *mission, const Vigil *vigil, const Call *call)
{
    const Member *member = &mission->members[call->vehicle];
    const WatchTask *task = &vigil->order.task;
    double stint = call->leave - greatest(call->arrive, call->need);
    bool gone = member->plan.trajectory.knots.count > 0 &&
                call->time + NOTICE >= trajectory_exit_time(&member->plan.trajectory);
    if (gone || stint <= (call->leave < task->until ? LEAST_STINT : 0) ||
        call->leave - call->time < NOTICE)
        return INFINITY;

    int errands = 0;
    ARRAY_EACH (const Visit, visit, &member->plan.visits)
        errands += visit->time > call->time;
    Station station = station_choose(&mission->scenario->vehicles.items[call->vehicle].cameras,
                                     &mission->envelopes[call->vehicle], &mission->scenario->world,
                                     task->cue.z, task->comm_range);
    return call->arrive - call->time + ABSENCE_COST * greatest(call->arrive - call->need, 0) +
           BRIEF_COST * (task->until - call->leave) + ERRAND_COST * errands +
           RECALL_COST * has_arrived(mission, call->vehicle) + BLIND_COST * !station.steady;
}

static Call best_call(const Mission *mission, const Vigil *vigil, const Prospect *prospects,
                      double need)
{
    Call best = {.watch = vigil->order.subject.watch, .vehicle = -1, .need = need};
    double lowest = INFINITY;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        if (mission->members[vehicle].lost || mission->members[vehicle].contact.silent ||
            orders_sideline(mission, vehicle) ||
            mission->scenario->vehicles.items[vehicle].cameras.count == 0 ||
            watch_order_slot(&vigil->order, vehicle) >= 0)
            continue;
        Call call = {.watch = best.watch, .vehicle = vehicle, .need = need};
        time_call(mission, vigil, prospects[vehicle], false, &call);
        if (cost_of(mission, vigil, &call) >= lowest)
            continue;
        time_call(mission, vigil, prospects[vehicle], true, &call);
        double cost = cost_of(mission, vigil, &call);
        if (cost < lowest) {
            best = call;
            lowest = cost;
        }
    }
    return best;
}

// The place in a team that is empty soonest.
static double *soonest(DoubleArray *places)
{
    double *first = places->items;
    ARRAY_EACH (double, place, places)
        first = *place < *first ? place : first;
    return first;
}

static void fill_team(const Mission *mission, const Vigil *vigil, Prospect *prospects,
                      CallArray *calls)
{
    // Each place in the team is filled until some time.
    const WatchTask *task = &vigil->order.task;
    DoubleArray places = {0};
    for (int i = 0; i < task->vehicles; i++)
        ARRAY_PUSH(&places, greatest(task->from, mission->time));
    ARRAY_EACH (const Post, post, &vigil->order.team)
        *soonest(&places) = greatest(*soonest(&places), post->leave);

    for (double *place = soonest(&places); *place < task->until; place = soonest(&places)) {
        Call call = best_call(mission, vigil, prospects, *place);
        ARRAY_PUSH(calls, call);
        *place = call.vehicle < 0 ? INFINITY : call.leave;
        if (call.vehicle < 0)
            continue;
        double height = muster_position(mission, call.vehicle, call.time).z;
        prospects[call.vehicle] =
            (Prospect){call.leave, true, vec3_at(vec3_xy(vigil_place(vigil, mission)), height)};
    }
    ARRAY_FREE(&places);
}

static int compare_starts(const void *left, const void *right)
{
    const WatchOrder *a = &((const Vigil *)left)->order, *b = &((const Vigil *)right)->order;
    if (a->task.from != b->task.from)
        return a->task.from < b->task.from ? -1 : 1;
    return a->subject.watch - b->subject.watch;
}

CallArray muster_calls(const Mission *mission, const VigilArray *vigils)
{
    Prospect *prospects =
        memory_allocate((size_t)mission->scenario->vehicles.count, sizeof *prospects);
    ARRAY_EACH (const Vigil, vigil, vigils)
        ARRAY_EACH (const Post, post, &vigil->order.team)
            prospects[post->vehicle] = (Prospect){
                post->leave, true, muster_position(mission, post->vehicle, mission->time)};

    CallArray calls = {0};
    Vigil *sorted = memory_copy(vigils->items, (size_t)vigils->count, sizeof *sorted);
    qsort(sorted, (size_t)vigils->count, sizeof *sorted, compare_starts);
    for (int i = 0; i < vigils->count; i++)
        fill_team(mission, &sorted[i], prospects, &calls);
    free(sorted);
    free(prospects);
    return calls;
}
