// Scripted flights past hidden obstacles, with an imager and a perceiver on each vehicle.
#pragma once

#include "core/base/angle.h"
#include "core/base/random.h"
#include "perception/perceiver.h"
#include "sim/camera/imager.h"

#define MOST_PILOTS 5
#define MOST_TURNS 4

typedef struct ScriptTurn {
    double since, until; // s
    double rate;         // rad/s, to the left
} ScriptTurn;

/// One vehicle's flight, with its nose level.
typedef struct Pilot {
    Vec3 position; // m
    double yaw;    // rad
    double speed;  // m/s
    double climb;  // m/s
    ScriptTurn turns[MOST_TURNS];
} Pilot;

typedef struct Script {
    Pilot pilots[MOST_PILOTS];
    int count;       // of pilots
    double duration; // s
    Camera camera;   // on every vehicle
    Truth truth;
    World world;
    bool echoes; // every sighting arrives twice
} Script;

/// A report, and where the fleet was when it was made.
typedef struct Record {
    TrackReport report;
    Vec2 fleet[MOST_PILOTS]; // m
} Record;

typedef ARRAY(Record) RecordArray;

/// One vehicle in flight.
typedef struct Flyer {
    int index;
    Conditions conditions;
    Sample actual;
    double errors[6]; // of navigation, in sigmas: x, y, z, yaw, pitch and roll
    Random *random;
    Imager *imager;
    Perceiver *perceiver;
} Flyer;

/// A flight with no vehicles or obstacles yet, in ordinary conditions.
static inline Script script_make(double duration)
{
    Script script = {.duration = duration,
                     .camera = {radians(5), 0, radians(80), 1280, 720, 10, 500, 1},
                     .truth = {.position_sigma = 0.5,
                               .attitude_sigma = radians(0.2),
                               .detection_probability = 0.9,
                               .clutter = 0.5},
                     .world = world_empty()};
    script.world.airspace.floor = 60;
    script.world.airspace.ceiling = 120;
    return script;
}

/// Adds a vehicle at a height of 80 m.
static inline Pilot *script_pilot(Script *script, double x, double y, double yaw, double speed)
{
    script->pilots[script->count] = (Pilot){.position = {x, y, 80}, .yaw = yaw, .speed = speed};
    return &script->pilots[script->count++];
}

/// Adds a hidden mast, 200 m high.
static inline void script_mast(Script *script, double x, double y, double radius)
{
    ARRAY_PUSH(&script->truth.hidden,
               obstacle_cylinder(NULL, (Vec2){x, y}, radius, -INFINITY, 200));
}

/// Adds a hidden box, 200 m high, with its length at `angle` from east.
static inline void script_box(Script *script, Vec2 center, double length, double width,
                              double angle)
{
    Vec2 along = vec2_from_angle(angle), corners[4];
    for (int i = 0; i < 4; i++) {
        Vec2 end = vec2_add_scaled(center, i < 2 ? length / 2 : -length / 2, along);
        corners[i] = vec2_add_scaled(end, i % 3 ? width / 2 : -width / 2, vec2_left(along));
    }
    ARRAY_PUSH(&script->truth.hidden, obstacle_prism(NULL, corners, 4, -INFINITY, 200));
}

/// Releases what a script owns.
static inline void script_free(Script *script)
{
    obstacles_free(&script->truth.hidden);
    world_free(&script->world);
}

static inline void flyer_move(Flyer *flyer, const Pilot *pilot, double time)
{
    double rate = 0;
    for (int i = 0; i < MOST_TURNS; i++)
        if (time > pilot->turns[i].since && time <= pilot->turns[i].until)
            rate = pilot->turns[i].rate;
    Sample *actual = &flyer->actual;
    actual->time = time;
    actual->attitude.yaw = angle_signed(actual->attitude.yaw + rate * TICK);
    actual->attitude.roll = -atan(pilot->speed * rate / GRAVITY);
    actual->position = vec3_add_scaled(actual->position, pilot->speed * TICK,
                                       vec3_from_angles(actual->attitude.yaw, 0));
    actual->position.z += pilot->climb * TICK;
}

static inline Telemetry flyer_navigate(Flyer *flyer, const Truth *truth)
{
    double kept = truth->drift > 0 ? exp(-TICK / truth->drift) : 0, *errors = flyer->errors;
    for (int i = 0; i < COUNT_OF(flyer->errors); i++)
        errors[i] = kept * errors[i] + random_normal(flyer->random, sqrt(1 - square(kept)));
    Attitude attitude = flyer->actual.attitude;
    double sigma = truth->attitude_sigma;
    return (Telemetry){.position = vec3_add_scaled(flyer->actual.position, truth->position_sigma,
                                                   (Vec3){errors[0], errors[1], errors[2]}),
                       .attitude = {attitude.yaw + sigma * errors[3],
                                    attitude.pitch + sigma * errors[4],
                                    attitude.roll + sigma * errors[5]}};
}

static inline Flyer flyer_make(const Script *script, int index, uint64_t seed)
{
    const Truth *truth = &script->truth;
    Camera camera = script->camera;
    Conditions conditions = {.position_sigma = truth->position_sigma,
                             .attitude_sigma = truth->attitude_sigma,
                             .drift = truth->drift};
    Flyer flyer = {.index = index,
                   .conditions = conditions,
                   .actual = {.position = script->pilots[index].position,
                              .attitude = {.yaw = script->pilots[index].yaw}},
                   .random = random_create(seed, "navigation", index),
                   .imager = imager_create(&camera, index, 0, &script->world, truth, seed),
                   .perceiver =
                       perceiver_create(index, &(CameraArray){&camera, 1, 1}, &script->world)};
    for (int i = 0; i < COUNT_OF(flyer.errors); i++)
        flyer.errors[i] = random_normal(flyer.random, 1);
    return flyer;
}

// One vehicle's tick: it hears what was shared on the last one, and looks.
static inline void flyer_sense(Flyer *flyer, const Script *script, const SightingArray *heard,
                               SightingArray *shared)
{
    FrameArray frames = {0};
    Telemetry navigated = flyer_navigate(flyer, &script->truth);
    imager_advance(flyer->imager, &flyer->actual, &navigated, &frames);
    Camera camera = script->camera;
    ARRAY_EACH (const Frame, frame, &frames) {
        Glimpse glimpse;
        if (!glimpse_of_frame(frame, flyer->index, &(CameraArray){&camera, 1, 1},
                              &flyer->conditions, &glimpse, NULL))
            abort();
        perceiver_see(flyer->perceiver, &glimpse);
        for (int i = 0; i < glimpse.count; i++)
            if (glimpse.sightings[i].trail)
                ARRAY_PUSH(shared, glimpse.sightings[i]);
    }
    for (int copy = 0; copy <= script->echoes; copy++)
        ARRAY_EACH (const Sighting, sighting, heard)
            if (!perceiver_hear(flyer->perceiver, sighting, NULL))
                abort();
    ARRAY_FREE(&frames);
}

/// Flies a script and returns every report. The caller releases them.
static inline RecordArray script_fly(Script *script, uint64_t seed)
{
    if (!script->world.grid.first)
        world_index(&script->world);
    Flyer flyers[MOST_PILOTS];
    for (int i = 0; i < script->count; i++)
        flyers[i] = flyer_make(script, i, seed);

    RecordArray records = {0};
    TrackReportArray reports = {0};
    SightingArray heard = {0}, shared = {0};
    for (int tick = 1; tick * TICK <= script->duration; tick++) {
        Record record = {0};
        shared.count = reports.count = 0;
        for (int i = 0; i < script->count; i++) {
            flyer_move(&flyers[i], &script->pilots[i], tick * TICK);
            flyer_sense(&flyers[i], script, &heard, &shared);
            perceiver_step(flyers[i].perceiver, tick * TICK, &reports);
            record.fleet[i] = vec3_xy(flyers[i].actual.position);
        }
        ARRAY_EACH (const TrackReport, report, &reports) {
            record.report = *report;
            ARRAY_PUSH(&records, record);
        }
        ARRAY_ASSIGN(&heard, &shared);
    }

    for (int i = 0; i < script->count; i++) {
        random_destroy(flyers[i].random);
        imager_destroy(flyers[i].imager);
        perceiver_destroy(flyers[i].perceiver);
    }
    ARRAY_FREE(&reports);
    ARRAY_FREE(&heard);
    ARRAY_FREE(&shared);
    return records;
}

/// The metres by which an obstacle stands out of an outline in plan: 0 if it is inside.
static inline double protrusion(const Obstacle *obstacle, const Convex *outline)
{
    double reach = 0;
    ARRAY_EACH (const Vec2, vertex, &obstacle->footprint)
        reach = greatest(reach, convex_distance(outline, *vertex));
    for (int i = 0; obstacle->shape != SHAPE_PRISM && i < 32; i++) {
        Vec2 rim = vec2_add_scaled(vec3_xy(obstacle->center), obstacle->radius,
                                   vec2_from_angle(TAU * i / 32));
        reach = greatest(reach, convex_distance(outline, rim));
    }
    return reach;
}

/// How much wider than a round obstacle a report's outline is on each side, looking along `sight`.
static inline double side_room(const Obstacle *obstacle, const TrackReport *report, Vec2 sight)
{
    Vec2 flanks[2];
    convex_flanks(&report->footprint.outline, sight, flanks);
    return vec2_cross(sight, vec2_sub(flanks[0], flanks[1])) / 2 - obstacle->radius;
}

/// The index of the hidden obstacle that a report is of: the one that stands out of it least, and
/// of those that it holds, the nearest.
static inline int script_subject(const Script *script, const TrackReport *report)
{
    int subject = 0;
    double lowest = INFINITY;
    for (int i = 0; i < script->truth.hidden.count; i++) {
        const Obstacle *hidden = &script->truth.hidden.items[i];
        double apart = vec2_distance(vec3_xy(report->position), vec3_xy(hidden->center));
        double misfit = protrusion(hidden, &report->footprint.outline) + 1e-3 * apart;
        if (misfit < lowest) {
            subject = i;
            lowest = misfit;
        }
    }
    return subject;
}

/// The latest report of each of the first vehicle's tracks that still stands. The caller releases
/// them.
static inline TrackReportArray records_standing(const RecordArray *records)
{
    TrackReportArray latest = {0};
    ARRAY_EACH (const Record, record, records) {
        if (record->report.vehicle != 0)
            continue;
        for (int i = latest.count - 1; i >= 0; i--)
            if (latest.items[i].track == record->report.track)
                ARRAY_REMOVE(&latest, i);
        if (record->report.state == TRACK_STANDS)
            ARRAY_PUSH(&latest, record->report);
    }
    return latest;
}

/// The metres from an obstacle to the nearest vehicle when a report was made.
static inline double record_warning(const Record *record, const Script *script,
                                    const Obstacle *obstacle)
{
    double nearest = INFINITY;
    for (int i = 0; i < script->count; i++)
        nearest = least(nearest, obstacle_distance(obstacle, vec3_at(record->fleet[i], 80)));
    return nearest;
}
