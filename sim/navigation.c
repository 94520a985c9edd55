#include "sim/navigation.h"

#include "core/fleet/response.h"
#include "sim/markov.h"

Navigation navigation_make(const Truth *truth, Random *random)
{
    Navigation navigation = {.position_sigma = truth->position_sigma,
                             .attitude_sigma = truth->attitude_sigma,
                             .drift = truth->drift};
    navigation.position = markov_draw(random, truth->position_sigma);
    navigation.attitude = markov_draw(random, truth->attitude_sigma);
    return navigation;
}

void navigation_advance(Navigation *navigation, Random *random)
{
    navigation->position =
        markov_step(random, navigation->position, navigation->position_sigma, navigation->drift);
    navigation->attitude =
        markov_step(random, navigation->attitude, navigation->attitude_sigma, navigation->drift);
    navigation->velocity = markov_draw(random, VELOCITY_NOISE * navigation->position_sigma);
    navigation->air_velocity = markov_draw(random, VELOCITY_NOISE * navigation->position_sigma);
}

Telemetry navigation_measure(const Navigation *navigation, Telemetry state)
{
    state.position = vec3_add(state.position, navigation->position);
    state.velocity = vec3_add(state.velocity, navigation->velocity);
    state.attitude.yaw += navigation->attitude.x;
    state.attitude.pitch += navigation->attitude.y;
    state.attitude.roll += navigation->attitude.z;

    // The airflow is measured against the airframe, so the error in attitude turns it.
    Vec3 air = state.air_velocity;
    Vec3 turned = vec3_from_angles(vec2_angle(vec3_xy(air)) + navigation->attitude.x,
                                   vec3_pitch(air) + navigation->attitude.y);
    state.air_velocity = vec3_add_scaled(navigation->air_velocity, vec3_length(air), turned);
    return state;
}
