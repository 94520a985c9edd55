#include "coordinator/mission/watch/watches.h"

#include "coordinator/mission/change/reassign.h"
#include "coordinator/mission/operator/orders.h"
#include "coordinator/mission/watch/muster.h"

#include <string.h>

#define MUSTER_PERIOD 2.0 // s
#define ORDER_PERIOD 0.25 // s, so that a gimbal never points by an old estimate
#define AWAIT_SPARE 15.0  // s, so that the fleet is not put off anew whenever the subject moves

Watches watches_open(const Mission *mission)
{
    Watches watches = {0};
    for (int watch = 0; watch < mission->scenario->watches.count; watch++) {
        ARRAY_PUSH(&watches.vigils, vigil_make(mission, watch));
        ARRAY_PUSH(&mission->outcome->watches, (WatchLog){.tracked = NAN, .spread = NAN});
    }
    return watches;
}

void watches_hear(Watches *watches, Mission *mission, int vehicle, const Subject *subject)
{
    if (subject->watch >= watches->vigils.count)
        mission_refuse(mission, vehicle, "it reports on an unknown tracking task");
    else if (mission_has_reached(mission, vehicle, subject->time))
        vigil_hear(&watches->vigils.items[subject->watch], mission, vehicle, subject);
}

// The stint that a vehicle in the team is serving.
static Stint *stint_of(const Vigil *vigil, const Mission *mission, int vehicle)
{
    Stint *stint = &ARRAY_LAST(&mission->outcome->watches.items[vigil->order.subject.watch].stints);
    while (stint->vehicle != vehicle)
        stint--;
    return stint;
}

static void enlist(Vigil *vigil, Mission *mission, const Call *call)
{
    const Vehicle *vehicle = &mission->scenario->vehicles.items[call->vehicle];
    ARRAY_PUSH(&vigil->order.team, (Post){call->vehicle, call->leave, vehicle->cameras});
    vigil->changed = true;
    ARRAY_PUSH(&mission->outcome->watches.items[call->watch].stints,
               (Stint){call->vehicle, mission->time, NAN, NAN});
    outcome_add_event(mission->outcome, mission->time, "watch", call->vehicle,
                      "it is sent to follow %s", vigil->order.task.id);

    // A route's targets can only wait. Any others go to whoever can take them.
    Member *member = &mission->members[call->vehicle];
    member->watching = true;
    member->finish = NAN;
    char *reason = text_format("it was sent to follow %s", vigil->order.task.id);
    while (!vehicle->routed && member->task.errands.count > 0) {
        int target = member->task.errands.items[0].target;
        mission->roster.records.items[target].releases--; // it is not the target's fault
        roster_release(mission, call->vehicle, target, reason);
    }
    free(reason);
}

static void dismiss(Vigil *vigil, Mission *mission, int slot)
{
    PostArray *team = &vigil->order.team;
    int vehicle = team->items[slot].vehicle;
    team->count--;
    memmove(&team->items[slot], &team->items[slot + 1],
            (size_t)(team->count - slot) * sizeof(Post));
    vigil->source = team->count;
    vigil->changed = true;
    stint_of(vigil, mission, vehicle)->left = mission->time;
    mission->members[vehicle].watching = false;
    if (mission->members[vehicle].lost || mission->members[vehicle].contact.silent ||
        orders_sideline(mission, vehicle))
        return;
    outcome_add_event(mission->outcome, mission->time, "watch_over", vehicle,
                      mission->time < vigil->order.task.until
                          ? "it leaves %s, for its end or its endurance"
                          : "it has done following %s",
                      vigil->order.task.id);
    roster_reopen(mission);
}

// Lets go of the vehicles that are lost, silent, under orders or due to leave. Returns whether
// there were any.
static bool dismiss_due(Vigil *vigil, Mission *mission)
{
    const PostArray *team = &vigil->order.team;
    int before = team->count;
    for (int slot = before - 1; slot >= 0; slot--) {
        const Member *member = &mission->members[team->items[slot].vehicle];
        double leave =
            least(team->items[slot].leave, trajectory_exit_time(&member->plan.trajectory));
        if (member->lost || member->contact.silent || mission->time >= leave ||
            orders_sideline(mission, team->items[slot].vehicle))
            dismiss(vigil, mission, slot);
    }
    return team->count < before;
}

// A fleet that is to arrive together waits for a vehicle that a task keeps.
static void await(const Vigil *vigil, Mission *mission, int vehicle)
{
    double time = muster_homecoming(mission, vigil, vehicle);
    if (mission->scenario->arrive_together && time > mission->arrive_at)
        reassign_postpone(mission, vehicle, time + AWAIT_SPARE);
}

// Notes who has come within sight of the subject, and when each must now leave.
static void review_team(Vigil *vigil, Mission *mission)
{
    ARRAY_EACH (Post, post, &vigil->order.team) {
        post->leave = muster_leave(mission, vigil, post->vehicle);
        await(vigil, mission, post->vehicle);
        Stint *stint = stint_of(vigil, mission, post->vehicle);
        double distance = vec3_distance(muster_position(mission, post->vehicle, mission->time),
                                        vigil_place(vigil, mission));
        ARRAY_EACH (const Camera, camera, &post->cameras)
            if (distance < camera->range)
                stint->arrived = fmin(stint->arrived, mission->time);
    }
}

static char *shortage_text(const Call *call)
{
    return text_format(
        "from %.1f s it is short of a vehicle: no other with a camera is free to get "
        "there and stay",
        call->need);
}

static void call_vehicles(Watches *watches, Mission *mission)
{
    watches->next_muster = mission->time + MUSTER_PERIOD;
    ARRAY_EACH (Vigil, vigil, &watches->vigils)
        review_team(vigil, mission);
    CallArray calls = muster_calls(mission, &watches->vigils);
    ARRAY_EACH (const Call, call, &calls) {
        Vigil *vigil = &watches->vigils.items[call->watch];
        if (call->vehicle < 0) {
            if (call->need <= mission->time)
                vigil_complain(vigil, mission, shortage_text(call));
            continue;
        }

        await(vigil, mission, call->vehicle);

        // One that is deciding on an offer is called as soon as it has.
        const Member *member = &mission->members[call->vehicle];
        if (call->time > mission->time || member->watching)
            continue;
        if (member->offered)
            watches->next_muster = mission->time;
        else
            enlist(vigil, mission, call);
    }
    ARRAY_FREE(&calls);
}

static bool publish(Vigil *vigil, Mission *mission, Error *error)
{
    vigil->over = mission->time >= vigil->order.task.until;
    if (!vigil->changed && (vigil->order.team.count == 0 || mission->time < vigil->next_order))
        return true;
    vigil->changed = false;
    vigil->next_order = mission->time + ORDER_PERIOD;
    Message message = {MESSAGE_WATCH_ORDER, .watch_order = vigil->order};
    message.watch_order.subject = subject_at(&vigil->order.subject, mission->time);
    return crew_publish(mission->crew, &message, error);
}

bool watches_turn(Watches *watches, Mission *mission, bool over, Error *error)
{
    ARRAY_EACH (Vigil, vigil, &watches->vigils) {
        if (!vigil->over)
            vigil_record(vigil, mission);
        if (dismiss_due(vigil, mission))
            watches->next_muster = mission->time;
    }
    if (over || watches->vigils.count == 0)
        return true;
    if (mission->time >= watches->next_muster)
        call_vehicles(watches, mission);
    ARRAY_EACH (Vigil, vigil, &watches->vigils)
        if (!publish(vigil, mission, error))
            return false;
    return true;
}

double watches_end_time(const Watches *watches, const Mission *mission)
{
    // There is nothing to wait for once every camera has gone.
    double last_camera = 0, end = 0;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        const Member *member = &mission->members[vehicle];
        if (watches->vigils.count > 0 && !member->lost &&
            mission->scenario->vehicles.items[vehicle].cameras.count > 0)
            last_camera = greatest(last_camera, trajectory_exit_time(&member->plan.trajectory));
    }
    ARRAY_EACH (const Vigil, vigil, &watches->vigils)
        end = greatest(end, least(vigil->order.task.until, last_camera));
    return end;
}

static void watches_free(Watches *watches)
{
    ARRAY_EACH (Vigil, vigil, &watches->vigils)
        ARRAY_FREE(&vigil->order.team);
    ARRAY_FREE(&watches->vigils);
}

void watches_close(Watches *watches, Mission *mission)
{
    ARRAY_EACH (const Vigil, vigil, &watches->vigils) {
        ARRAY_EACH (const Post, post, &vigil->order.team)
            stint_of(vigil, mission, post->vehicle)->left = mission->time;
        vigil_judge(vigil, mission);
    }
    watches_free(watches);
}

void watches_foresee(Mission *mission)
{
    Watches watches = watches_open(mission);
    CallArray calls = muster_calls(mission, &watches.vigils);
    ARRAY_EACH (const Call, call, &calls) {
        if (call->vehicle < 0)
            vigil_complain(&watches.vigils.items[call->watch], mission, shortage_text(call));
        else
            ARRAY_PUSH(&mission->outcome->watches.items[call->watch].stints,
                       (Stint){call->vehicle, call->time, call->arrive, call->leave});
    }
    ARRAY_EACH (const Vigil, vigil, &watches.vigils)
        vigil_complain(vigil, mission,
                       text_copy("only `skein run` follows it; these are the vehicles that it "
                                 "would call, and their plans leave that out"));
    ARRAY_FREE(&calls);
    watches_free(&watches);
}
