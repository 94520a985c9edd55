#include "sim/craft.h"

#include "core/base/angle.h"
#include "sim/airframe.h"
#include "sim/navigation.h"
#include "sim/wind.h"

#define SAME_TIME 1e-9   // s, the rounding of a time
#define CLOSEST_ROW 1e-4 // s: over less, a speed worked out from two rows is mostly rounding

#define LOITER_RADIUS 1.5 // turn radii
#define STOPPING_LAGS 4.0 // the time constant of a stop, with which it does not overshoot

typedef enum Phase {
    PHASE_WAITING,
    PHASE_ALOFT,
    PHASE_EXITED,
} Phase;

struct Craft {
    Model model;
    Response response;
    double start_time; // s
    double step;       // s between samples
    Random *gusts;     // apart from the errors, so that changing one leaves the other as it was
    Random *errors;

    Phase phase;
    int64_t tick;        // the present one
    int64_t next_sample; // the multiple of the step that is due next
    Wind wind;
    Navigation navigation;
    Airframe airframe; // at the time of `sample`, under the airframe model
    Sample sample;     // the true state
    Vec3 velocity;     // m/s over the ground
    Vec3 air_velocity; // m/s
};

/// What holds during one tick.
typedef struct Beat {
    double begin; // s
    double exit;  // s, of the trajectory; may be infinite
    Command command;
    const Trajectory *trajectory;
} Beat;

Craft *craft_create(const Vehicle *vehicle, const Truth *truth, uint64_t seed, int index,
                    double step)
{
    Craft *craft = memory_allocate(1, sizeof *craft);
    craft->model = truth->model;
    craft->response = response_of(&vehicle->performance);
    craft->start_time = vehicle->start.time;
    craft->step = step;
    craft->gusts = random_create(seed, "gusts", index);
    craft->errors = random_create(seed, "navigation", index);
    craft->wind.mean = truth->wind;
    craft->wind.sigma = truth->model == MODEL_AIRFRAME ? truth->gust : 0;
    craft->navigation = navigation_make(truth, craft->errors);
    return craft;
}

void craft_destroy(Craft *craft)
{
    if (!craft)
        return;
    random_destroy(craft->gusts);
    random_destroy(craft->errors);
    free(craft);
}

static double present_time(const Craft *craft)
{
    return (double)craft->tick / TICKS_PER_SECOND;
}

/// The airframe at a time up to one of its steps after the craft's sample.
static Airframe airframe_at(const Craft *craft, const Beat *beat, double time)
{
    double duration = time - craft->sample.time;
    Vec3 wind = wind_velocity(&craft->wind, time - duration / 2 - beat->begin);
    return airframe_fly(craft->airframe, &craft->response, &beat->command, wind, duration);
}

static Sample sample_of_airframe(const Craft *craft, const Airframe *airframe, double time)
{
    return (Sample){time, airframe->position, airframe_attitude(airframe, &craft->response),
                    .speed = vec3_length(airframe->velocity)};
}

/// The true sample at a time that `move_to` could move to.
static Sample sample_at(const Craft *craft, const Beat *beat, double time)
{
    if (craft->model == MODEL_KINEMATIC) {
        Sample sample = sample_of_trajectory(beat->trajectory, time, craft->wind.mean,
                                             performance_hovers(&craft->response.limits));
        if (beat->command.facing)
            sample.attitude.yaw = angle_signed(beat->command.yaw);
        return sample;
    }
    Airframe airframe = airframe_at(craft, beat, time);
    return sample_of_airframe(craft, &airframe, time);
}

/// Moves the true state on, by at most one step of the airframe if it has one.
static void move_to(Craft *craft, const Beat *beat, double time)
{
    Vec3 wind = wind_velocity(&craft->wind, time - beat->begin);
    if (craft->model == MODEL_KINEMATIC) {
        craft->sample = sample_at(craft, beat, time);
        craft->velocity = trajectory_motion(beat->trajectory, time).velocity;
    } else {
        craft->airframe = airframe_at(craft, beat, time);
        craft->sample = sample_of_airframe(craft, &craft->airframe, time);
        craft->velocity = vec3_add(craft->airframe.velocity, wind);
    }
    craft->air_velocity = vec3_sub(craft->velocity, wind);
}

static Vec3 mean_acceleration(const Trajectory *trajectory, double time, double duration)
{
    Vec3 change = vec3_sub(trajectory_motion(trajectory, time + duration).velocity,
                           trajectory_motion(trajectory, time).velocity);
    return vec3_scale(change, 1 / duration);
}

/// Puts the craft on its trajectory, and flies it by that until the tick ends. It is trimmed to all
/// that comes before guidance can take effect, since a plan may begin with a sliver of the wrong
/// turn.
static void start(Craft *craft, Beat *beat, double time, Flight *flight)
{
    const Response *response = &craft->response;
    double unguided = present_time(craft) - time + response->lag;
    Motion motion = trajectory_motion(beat->trajectory, time);
    motion.acceleration = mean_acceleration(beat->trajectory, time, unguided);
    craft->airframe = airframe_trim(response, motion, craft->wind.mean);
    beat->command =
        airframe_hold(&craft->airframe, response, mean_acceleration(beat->trajectory, time, TICK));

    craft->phase = PHASE_ALOFT;
    craft->sample.time = time;
    craft->next_sample = (int64_t)ceil((time + CLOSEST_ROW) / craft->step);
    move_to(craft, beat, time);
    ARRAY_PUSH(flight, craft->sample);
}

/// Appends the samples that are due up to a time that `move_to` could move to.
static void record_until(Craft *craft, const Beat *beat, double until, Flight *flight)
{
    for (;; craft->next_sample++) {
        double time = (double)craft->next_sample * craft->step;
        if (time > until + SAME_TIME || time > beat->exit - CLOSEST_ROW)
            return;
        ARRAY_PUSH(flight, sample_at(craft, beat, time));
    }
}

/// Flies to the end of the tick or to the exit, whichever comes first.
static void fly(Craft *craft, const Beat *beat, Flight *flight)
{
    bool exits = beat->exit <= present_time(craft) + SAME_TIME;
    double end = exits ? beat->exit : present_time(craft);
    bool moves = end > craft->sample.time;
    double stride = craft->model == MODEL_AIRFRAME ? AIRFRAME_STEP : TICK;
    while (craft->sample.time < end) {
        double time = craft->sample.time + stride;
        if (time > end - SAME_TIME)
            time = end;
        record_until(craft, beat, time, flight);
        move_to(craft, beat, time);
    }

    if (exits)
        craft->phase = PHASE_EXITED;
    if (exits && moves)
        ARRAY_PUSH(flight, craft->sample);
}

void craft_advance(Craft *craft, const Command *command, const Trajectory *trajectory,
                   Flight *flight)
{
    double begin = present_time(craft);
    craft->tick++;
    bool starts = craft->phase == PHASE_WAITING && command && trajectory &&
                  craft->start_time <= present_time(craft) + SAME_TIME;
    if (!starts && craft->phase != PHASE_ALOFT)
        return;

    Beat beat = {begin, trajectory_exit_time(trajectory), *command, trajectory};
    if (starts)
        start(craft, &beat, greatest(craft->start_time, begin), flight);
    else
        wind_advance(&craft->wind, craft->gusts);
    fly(craft, &beat, flight);
    navigation_advance(&craft->navigation, craft->errors);
}

/// What an autopilot does when left to itself.
static Command idle_command(const Craft *craft)
{
    const Performance *limits = &craft->response.limits;
    if (performance_hovers(limits))
        return (Command){
            .thrust = vec3_scale(craft->velocity, -1 / (STOPPING_LAGS * craft->response.lag)),
            .yaw = craft->airframe.yaw};
    double lateral = square(limits->cruise) / (LOITER_RADIUS * limits->turn_radius);
    return (Command){.bank = atan(lateral / GRAVITY), .airspeed = limits->cruise};
}

void craft_idle(Craft *craft, Flight *flight)
{
    if (craft->model == MODEL_KINEMATIC) {
        Motion motion = {
            .pose = {.position = craft->sample.position, .yaw = craft->sample.attitude.yaw},
            .velocity = craft->velocity};
        craft->airframe = airframe_trim(&craft->response, motion, craft->wind.mean);
        craft->model = MODEL_AIRFRAME;
    }
    Beat beat = {present_time(craft), INFINITY, idle_command(craft), NULL};
    craft->tick++;
    wind_advance(&craft->wind, craft->gusts);
    fly(craft, &beat, flight);
    navigation_advance(&craft->navigation, craft->errors);
}

void craft_lose(Craft *craft)
{
    craft->phase = PHASE_EXITED;
}

Telemetry craft_telemetry(const Craft *craft)
{
    if (!craft_aloft(craft))
        return (Telemetry){.time = present_time(craft)};
    Telemetry state = {.time = present_time(craft),
                       .aloft = true,
                       .position = craft->sample.position,
                       .velocity = craft->velocity,
                       .air_velocity = craft->air_velocity,
                       .attitude = craft->sample.attitude};
    return navigation_measure(&craft->navigation, state);
}

Sample craft_sample(const Craft *craft)
{
    return craft->sample;
}

bool craft_aloft(const Craft *craft)
{
    return craft->phase == PHASE_ALOFT;
}

bool craft_exited(const Craft *craft)
{
    return craft->phase == PHASE_EXITED;
}
