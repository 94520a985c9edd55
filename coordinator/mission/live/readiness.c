#include "coordinator/mission/live/readiness.h"

#include <string.h>
#include <time.h>

#define POLL 50000000 // ns between looks at the board
#define LATELY 2.0    // s within which a vehicle must have been heard
#define NEAR 30.0     // m from its start within which a vehicle that hovers must be
#define LOITER 4.0    // turn radii besides, for an aeroplane: a wide circle that passes its start
#define LEVEL 15.0    // m above or below its start; most mistakes of altitude frame are greater

static Telemetry telemetry_of(const Mission *mission, int vehicle)
{
    Telemetry telemetry;
    slot_read(&mission->venue->board.header->berths[vehicle].telemetry, &telemetry,
              sizeof telemetry);
    return telemetry;
}

static bool is_heard(const Mission *mission, int vehicle, double now)
{
    double heard = mission->venue->board.header->berths[vehicle].heard;
    return heard > 0 && now - heard <= LATELY;
}

// Each of the following says what a vehicle is awaited to do, as a new string, or NULL.

static char *await_control(const Mission *mission, int vehicle, const Telemetry *telemetry)
{
    static const char *const AWAITED[] = {
        [AUTHORITY_AGENT] = "be in the air",
        [AUTHORITY_PILOT] = "be handed over by its pilot",
        [AUTHORITY_UNFIT] = "pass its checks",
        [AUTHORITY_STALE] = "hear its autopilot",
    };
    if (telemetry->authority == AUTHORITY_AGENT && telemetry->aloft)
        return NULL;
    char remark[SLOT_SIZE + 1] = {0};
    slot_read(&mission->venue->board.header->berths[vehicle].remark, remark, SLOT_SIZE);
    const char *awaited = AWAITED[telemetry->authority];
    return *remark ? text_format("%s (%s)", awaited, remark) : text_copy(awaited);
}

static char *await_place(const Vehicle *vehicle, Vec3 position)
{
    Vec3 offset = vec3_sub(position, vehicle->start.pose.position);
    double reach = NEAR + LOITER * vehicle->performance.turn_radius;
    if (vec2_length(vec3_xy(offset)) > reach)
        return text_format("come within %.0f m of its start (if it is there, check the origin)",
                           reach);
    if (fabs(offset.z) > LEVEL)
        return text_format("%s to within %.0f m of its start's height (if it is there, check that "
                           "the origin's alt is above mean sea level)",
                           offset.z > 0 ? "descend" : "climb", LEVEL);
    return NULL;
}

// A simulated vehicle counts as being at its start, if it starts at the launch.
static char *await_room(const Mission *mission, int vehicle, Vec3 position, double now)
{
    const Scenario *scenario = mission->scenario;
    Separation rule = scenario->world.airspace.separation;
    for (int index = 0; index < scenario->vehicles.count && separation_applies(rule); index++) {
        const Vehicle *other = &scenario->vehicles.items[index];
        if (index == vehicle || other->start.time > 0 ||
            (other->real && !is_heard(mission, index, now)))
            continue;
        Vec3 place =
            other->real ? telemetry_of(mission, index).position : other->start.pose.position;
        if (separation_slack(rule, vec3_sub(place, position)) <
            mission->envelopes[vehicle].margin + mission->envelopes[index].margin)
            return text_format("be clear of %s", other->id);
    }
    return NULL;
}

char *readiness_awaited(const Mission *mission, int vehicle, double now)
{
    if (!is_heard(mission, vehicle, now))
        return text_copy("be heard");
    Telemetry telemetry = telemetry_of(mission, vehicle);
    char *awaited = await_control(mission, vehicle, &telemetry);
    if (!awaited)
        awaited = await_place(&mission->scenario->vehicles.items[vehicle], telemetry.position);
    return awaited ? awaited : await_room(mission, vehicle, telemetry.position, now);
}

char *readiness_hindrance(const Mission *mission, double now)
{
    char *text = NULL;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        const Vehicle *craft = &mission->scenario->vehicles.items[vehicle];
        char *awaited = craft->real ? readiness_awaited(mission, vehicle, now) : NULL;
        if (!awaited)
            continue;
        char *longer = text ? text_format("%s; for %s to %s", text, craft->id, awaited)
                            : text_format("waiting for %s to %s", craft->id, awaited);
        free(awaited);
        free(text);
        text = longer;
    }
    return text;
}

static void say(const Mission *mission, const char *text)
{
    if (mission->listener.remark)
        mission->listener.remark(mission->listener.context, text);
}

bool readiness_await(Mission *mission, Error *error)
{
    char *said = NULL, *hindrance;
    bool working = true;
    while (working && (hindrance = readiness_hindrance(mission, clock_steady()))) {
        if (!said || strcmp(said, hindrance) != 0)
            say(mission, hindrance);
        free(said);
        said = hindrance;
        nanosleep(&(struct timespec){.tv_nsec = POLL}, NULL);
        working = crew_check(mission->crew, error);
    }
    if (working && said)
        say(mission, "every vehicle is ready: launching");
    free(said);
    return working;
}
