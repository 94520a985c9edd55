// Objects that move before cameras, and the bearings that the cameras give.
//
// It is all in headers, as the support library does not link the fuser.
#pragma once

#include "core/base/angle.h"
#include "core/base/random.h"
#include "perception/fusion/fuser.h"

#define TICK 0.025    // s
#define FRAME_TICKS 4 // each camera runs at 10 Hz, a tick after the one before
#define MOST_CAMERAS 16

typedef struct Actor {
    Vec3 position; // m
    Vec3 velocity; // m/s
} Actor;

typedef struct Stage Stage;

struct Stage {
    uint64_t seed;
    double duration; // s
    int actors, cameras;
    Actor (*enter)(const Stage *stage, int actor, Random *random); // its first state
    void (*steer)(Actor *actor, double time);                      // over a tick; or NULL
    Vec3 (*camera)(const Stage *stage, int camera, double time);
    bool (*edit)(Bearing *bearing, Random *random); // spoils one, or drops it with false; or NULL
    double wander;                                  // m^2/s^3, of white noise in each acceleration
    double sigma;                                   // rad
    double position_sigma;                          // m
    double drift;   // s over which nine tenths of the angle's variance is correlated, or 0
    double missed;  // the chance that a frame lacks an object
    double clutter; // false bearings in a frame, within half a radian of the origin
    bool labelled;
};

/// What happened on a stage.
typedef struct Play {
    Stage stage;
    ARRAY(Actor) truth;    // by tick, then by actor
    BearingArray bearings; // in order of time
} Play;

static inline Vec3 stage_noise(Random *random, double sigma)
{
    double x = random_normal(random, sigma), y = random_normal(random, sigma);
    return (Vec3){x, y, random_normal(random, sigma)};
}

/// Cameras on the ground, evenly round a circle of 300 m.
static inline Vec3 stage_ring(const Stage *stage, int camera, double time)
{
    (void)time;
    double angle = TAU * camera / greatest(stage->cameras, 4) + 0.3;
    return vec3_at(vec2_scale(vec2_from_angle(angle), 300), 2);
}

/// Aircraft that circle at 120 m, a quarter of a turn apart.
static inline Vec3 stage_orbit(const Stage *stage, int camera, double time)
{
    (void)stage;
    return vec3_at(vec2_scale(vec2_from_angle(time * 20 / 150 + camera * PI / 2), 150), 120);
}

/// Starts so as to pass within 25 m of a point 60 m up, half way through.
static inline Actor stage_crosser(const Stage *stage, int actor, Random *random)
{
    Vec2 heading = vec2_from_angle(TAU * actor / stage->actors + random_uniform(random, 0, 0.2));
    Vec3 velocity = vec3_at(vec2_scale(heading, random_uniform(random, 4, 9)), 0);
    Vec3 middle = vec3_add((Vec3){0, 0, 60}, stage_noise(random, 10));
    return (Actor){vec3_add_scaled(middle, -stage->duration / 2, velocity), velocity};
}

/// Starts on the sea at 4 m/s.
static inline Actor stage_boat(const Stage *stage, int actor, Random *random)
{
    (void)stage;
    return (Actor){{-40, 30.0 * actor, 0},
                   vec3_at(vec2_scale(vec2_from_angle(random_uniform(random, -1, 1)), 4), 0)};
}

/// Every 40 s: goes straight, turns, brakes, waits and sets off again.
static inline void stage_stop_and_turn(Actor *actor, double time)
{
    double phase = fmod(time, 40), speed = vec3_length(actor->velocity);
    double yaw = vec2_angle(vec3_xy(actor->velocity)) + (phase > 10 && phase < 18 ? 0.4 * TICK : 0);
    double push = phase > 22 && phase < 32 ? -2 : phase >= 32 && phase < 35 ? 2 : 0;
    actor->velocity = vec3_scale(vec3_from_angles(yaw, 0), greatest(speed + push * TICK, 1e-6));
}

// One exact step of a nearly constant velocity.
static inline void stage_move(const Stage *stage, Actor *actor, double time, Random *random)
{
    Vec3 before = actor->velocity;
    if (stage->steer)
        stage->steer(actor, time);
    actor->velocity = vec3_add(actor->velocity, stage_noise(random, sqrt(stage->wander * TICK)));
    Vec3 jitter = stage_noise(random, sqrt(stage->wander * pow(TICK, 3) / 12));
    actor->position = vec3_add_scaled(vec3_add(actor->position, jitter), TICK,
                                      vec3_lerp(before, actor->velocity, 0.5));
}

static inline void stage_record(Play *play, Bearing bearing, Random *random)
{
    if (!play->stage.edit || play->stage.edit(&bearing, random))
        ARRAY_PUSH(&play->bearings, bearing);
}

// Records one frame. `drifted` is the camera's drifting error, as a small rotation.
static inline void stage_film(Play *play, int camera, double time, Vec3 drifted, Random *random)
{
    const Stage *stage = &play->stage;
    Vec3 origin = stage->camera(stage, camera, time);
    Bearing bearing = {.time = time,
                       .sensor = camera,
                       .sigma = stage->sigma,
                       .origin = vec3_add(origin, stage_noise(random, stage->position_sigma)),
                       .position_sigma = stage->position_sigma};
    const Actor *actors = &play->truth.items[play->truth.count - stage->actors];
    for (int i = 0; i < stage->actors; i++) {
        Vec3 ray = vec3_unit(vec3_sub(actors[i].position, origin));
        Vec3 error = stage_noise(random, stage->sigma * sqrt(stage->drift > 0 ? 0.1 : 1));
        bearing.direction = vec3_unit(vec3_add(ray, vec3_cross(vec3_add(error, drifted), ray)));
        bearing.label = stage->labelled ? i + 1 : 0;
        if (!random_chance(random, stage->missed))
            stage_record(play, bearing, random);
    }
    bearing.label = 0;
    for (int i = stage->clutter > 0 ? random_poisson(random, stage->clutter) : 0; i > 0; i--) {
        Vec3 axes[2], ahead = vec3_unit(vec3_scale(origin, -1));
        bearing_axes(ahead, (Vec3){0}, axes);
        for (int k = 0; k < 2; k++)
            ahead = vec3_add_scaled(ahead, random_uniform(random, -0.5, 0.5), axes[k]);
        bearing.direction = vec3_unit(ahead);
        stage_record(play, bearing, random);
    }
}

/// Plays a stage out.
static inline Play stage_play(Stage stage)
{
    Play play = {.stage = stage};
    Random *random = random_create(stage.seed, "stage", 0);
    double drift_sigma = stage.drift > 0 ? stage.sigma * sqrt(0.9) : 0;
    double kept = stage.drift > 0 ? exp(-FRAME_TICKS * TICK / stage.drift) : 0;
    Vec3 drifted[MOST_CAMERAS] = {0};
    for (int i = 0; i < stage.cameras; i++)
        drifted[i] = stage_noise(random, drift_sigma);
    Actor *actors = memory_allocate(stage.actors, sizeof *actors);
    int ticks = (int)lround(stage.duration / TICK) + 1;
    ARRAY_RESERVE(&play.truth, ticks * stage.actors);
    for (int tick = 0; tick < ticks; tick++) {
        for (int i = 0; i < stage.actors; i++) {
            if (tick)
                stage_move(&stage, &actors[i], tick * TICK, random);
            else
                actors[i] = stage.enter(&stage, i, random);
            ARRAY_PUSH(&play.truth, actors[i]);
        }
        for (int i = tick % FRAME_TICKS; i < stage.cameras; i += FRAME_TICKS) {
            drifted[i] = vec3_add_scaled(stage_noise(random, drift_sigma * sqrt(1 - kept * kept)),
                                         kept, drifted[i]);
            stage_film(&play, i, tick * TICK, drifted[i], random);
        }
    }
    free(actors);
    random_destroy(random);
    return play;
}

/// Where an actor truly was.
static inline Vec3 play_truth(const Play *play, int actor, double time)
{
    return play->truth.items[lround(time / TICK) * play->stage.actors + actor].position;
}

/// Releases what a play owns.
static inline void play_free(Play *play)
{
    ARRAY_FREE(&play->truth);
    ARRAY_FREE(&play->bearings);
}
