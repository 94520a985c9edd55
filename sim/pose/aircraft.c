#include "sim/pose/aircraft.h"

#include "core/base/angle.h"

#define ERROR_DRIFT 10.0   // s over which a filter's errors are correlated
#define PX4_HEIGHT_LAG 2.0 // s by which PX4's smoothed height trails its setpoint
#define SLEW_PERIOD 0.1    // s between ArduPlane's updates of its target height
#define GUIDED_GAIN 0.01   // degrees of bank for a radian of error, for each unit of GUIDED_P
#define CENTIMETRE 0.01    // m
#define PERCENT 0.01

bool aircraft_hovers(const Aircraft *aircraft)
{
    return aircraft->kind == POSE_ARDUCOPTER || aircraft->kind == POSE_PX4_ROTOR;
}

bool aircraft_runs_px4(const Aircraft *aircraft)
{
    return aircraft->kind == POSE_PX4_ROTOR || aircraft->kind == POSE_PX4_WING;
}

double aircraft_parameter(const Aircraft *aircraft, const char *name)
{
    return parameters_get(&aircraft->parameters, name);
}

/// The value of a parameter that each family has its own name for.
static double either(const Aircraft *aircraft, const char *ardupilot, const char *px4)
{
    return aircraft_parameter(aircraft, aircraft_runs_px4(aircraft) ? px4 : ardupilot);
}

static WingTuning wing_tuning(const Aircraft *aircraft)
{
    return (WingTuning){
        .period = either(aircraft, "NAVL1_PERIOD", "NPFG_PERIOD"),
        .bank = radians(either(aircraft, "ROLL_LIMIT_DEG", "FW_R_LIM")),
        .climb = either(aircraft, "TECS_CLMB_MAX", "FW_T_CLMB_R_SP"),
        .sink = either(aircraft, "TECS_SINK_MAX", "FW_T_SINK_R_SP"),
        .height_lag = aircraft_runs_px4(aircraft)
                          ? PX4_HEIGHT_LAG
                          : aircraft_parameter(aircraft, "TECS_HDEM_TCONST"),
    };
}

static RotorTuning rotor_tuning(const Aircraft *aircraft)
{
    // ArduCopter counts in hundredths of a metre and of a degree.
    double unit = aircraft_runs_px4(aircraft) ? 1 : CENTIMETRE;
    double most = GRAVITY * tan(radians(unit * either(aircraft, "ANGLE_MAX", "MPC_TILTMAX_AIR")));
    if (!aircraft_runs_px4(aircraft))
        most = least(most, unit * aircraft_parameter(aircraft, "WPNAV_ACCEL"));
    return (RotorTuning){.speed = unit * either(aircraft, "WPNAV_SPEED", "MPC_XY_VEL_MAX"),
                         .climb = unit * either(aircraft, "WPNAV_SPEED_UP", "MPC_Z_VEL_MAX_UP"),
                         .sink = unit * either(aircraft, "WPNAV_SPEED_DN", "MPC_Z_VEL_MAX_DN"),
                         .acceleration = least(most, aircraft->response.limits.acceleration)};
}

/// Where it holds: a multirotor where it can stop, and an aeroplane round where it is.
static Vec3 holding_point(const Aircraft *aircraft)
{
    const Telemetry *state = &aircraft->belief;
    if (!aircraft_hovers(aircraft))
        return state->position;
    double braking = greatest(rotor_tuning(aircraft).acceleration, 0.1);
    return vec3_add_scaled(state->position, vec3_length(state->velocity) / braking / 2,
                           state->velocity);
}

/// Where it goes home to. Only ArduPlane comes down to its return height.
static Vec3 returning_point(const Aircraft *aircraft)
{
    Vec3 home = aircraft->home;
    if (aircraft->kind == POSE_ARDUPLANE)
        return vec3_at(vec3_xy(home), home.z + aircraft_parameter(aircraft, "RTL_ALTITUDE"));
    double unit = aircraft_runs_px4(aircraft) ? 1 : CENTIMETRE;
    double height = home.z + unit * either(aircraft, "RTL_ALT", "RTL_RETURN_ALT");
    return vec3_at(vec3_xy(home), greatest(height, aircraft->belief.position.z));
}

void aircraft_enter(Aircraft *aircraft, FlightMode mode)
{
    Setpoint setpoint =
        setpoint_at(mode == FLIGHT_RETURN ? returning_point(aircraft) : holding_point(aircraft));
    if (mode == FLIGHT_LAND)
        setpoint.position.z = aircraft->home.z;
    if (mode == FLIGHT_STICKS && !aircraft_hovers(aircraft))
        setpoint.velocity = vec3_at(vec3_xy(aircraft->belief.velocity), 0);

    double cruise = either(aircraft, "AIRSPEED_CRUISE", "FW_AIRSPD_TRIM");
    aircraft->mode = mode;
    aircraft->demands = (Demands){.setpoint = setpoint,
                                  .expiry = INFINITY,
                                  .radius = either(aircraft, "WP_LOITER_RAD", "NAV_LOITER_RAD"),
                                  .airspeed = cruise,
                                  .next_airspeed = cruise,
                                  .height = NAN,
                                  .heading = NAN};
}

/// The bank that an aeroplane's demands call for, the most overriding first.
static double wing_bank(const Aircraft *aircraft, const WingTuning *tuning)
{
    const Demands *demands = &aircraft->demands;
    const Telemetry *state = &aircraft->belief;
    if (state->time < demands->roll.until)
        return demands->roll.value;

    if (!isnan(demands->heading)) {
        double yaw =
            demands->over_ground ? vec2_angle(vec3_xy(state->velocity)) : state->attitude.yaw;
        double gain = radians(GUIDED_GAIN * aircraft_parameter(aircraft, "GUIDED_P"));
        double most = least(atan(demands->turning / GRAVITY), tuning->bank);
        return clamp(gain * angle_signed(yaw - demands->heading), -most, most);
    }

    // Only the direction of a velocity counts. With the acceleration, it gives the curvature.
    const Setpoint *setpoint = &demands->setpoint;
    Vec2 point = vec3_xy(isnan(setpoint->position.x) ? state->position : setpoint->position);
    Vec2 velocity = vec3_xy(setpoint->velocity);
    double speed = vec2_length(velocity);
    if (!(speed > 0))
        return loops_bank_round(tuning, state, point, demands->radius);
    double curvature = vec2_cross(velocity, vec3_xy(setpoint->acceleration)) / pow(speed, 3);
    return loops_bank_along(tuning, state, point, vec2_unit(velocity),
                            isfinite(curvature) ? curvature : 0);
}

/// The height that an aeroplane makes for. ArduPlane keeps a slewed one within an update's climb of
/// where it is, so that it climbs at a small part of the rate asked for.
static double wing_height(const Demands *demands, double present)
{
    double reach = SLEW_PERIOD * demands->height_rate;
    if (!isnan(demands->height))
        return clamp(demands->height, present - reach, present + reach);
    return isnan(demands->setpoint.position.z) ? present : demands->setpoint.position.z;
}

/// The rate at which an aeroplane gains speed at a throttle, in m/s^2. Power is counted as the
/// climb that it would give, and the parameters fix it at three throttles. At cruise, half of the
/// drag comes of speed and half of lift.
static double powered_acceleration(const Aircraft *aircraft, double throttle)
{
    double unit = aircraft_runs_px4(aircraft) ? 1 : PERCENT;
    double trim = unit * either(aircraft, "TRIM_THROTTLE", "FW_THR_TRIM");
    double idle = unit * either(aircraft, "THR_MIN", "FW_THR_MIN");
    double full = unit * either(aircraft, "THR_MAX", "FW_THR_MAX");
    double sink = either(aircraft, "TECS_SINK_MIN", "FW_T_SINK_MIN");
    double climb = either(aircraft, "TECS_CLMB_MAX", "FW_T_CLMB_MAX");
    double power = throttle > trim ? climb * (throttle - trim) / greatest(full - trim, PERCENT)
                                   : sink * (throttle - trim) / greatest(trim - idle, PERCENT);

    const Telemetry *state = &aircraft->truth;
    double speed = vec3_length(state->air_velocity);
    double ratio = speed / aircraft->response.limits.cruise, load = 1 / cos(state->attitude.roll);
    double drag = sink * (pow(ratio, 3) + square(load) / ratio) / 2;
    return GRAVITY * (power + sink - drag - state->air_velocity.z) / speed;
}

/// How far its nose is above its path. The slower an aeroplane flies, the more its wing needs.
static double present_incidence(const Aircraft *aircraft)
{
    if (aircraft_hovers(aircraft))
        return 0;
    double slowness = aircraft->response.limits.cruise / vec3_length(aircraft->airframe.velocity);
    return aircraft->incidence * square(slowness);
}

static Command wing_command(const Aircraft *aircraft)
{
    const Demands *demands = &aircraft->demands;
    const Telemetry *state = &aircraft->belief;
    WingTuning tuning = wing_tuning(aircraft);
    Command command = {.bank = wing_bank(aircraft, &tuning),
                       .climb =
                           loops_climb(&tuning, state, wing_height(demands, state->position.z)),
                       .airspeed = demands->airspeed};

    if (state->time < demands->pitch.until)
        command.climb = demands->pitch.value - present_incidence(aircraft);
    if (state->time < demands->throttle.until)
        command.airspeed =
            vec3_length(aircraft->truth.air_velocity) +
            aircraft->response.speed_lag * powered_acceleration(aircraft, demands->throttle.value);
    return command;
}

/// Lets a step's time pass for the demands.
static void age_demands(Demands *demands, double now)
{
    Setpoint *setpoint = &demands->setpoint;
    if (now > demands->expiry) {
        setpoint->velocity = setpoint->acceleration = (Vec3){0};
        setpoint->yaw_rate = NAN;
    }
    if (demands->carried)
        setpoint->position = vec3_add_scaled(setpoint->position, AIRFRAME_STEP, setpoint->velocity);
    double change = AIRFRAME_STEP * demands->airspeed_rate;
    demands->airspeed += clamp(demands->next_airspeed - demands->airspeed, -change, change);
}

/// The wind in the present step.
static Vec3 present_wind(const Aircraft *aircraft)
{
    return wind_velocity(&aircraft->wind, (int)(aircraft->steps % AIRFRAME_STEPS) * AIRFRAME_STEP);
}

/// Brings the truth and the belief up to date with the airframe.
static void sense(Aircraft *aircraft)
{
    if (aircraft->steps % AIRFRAME_STEPS == 0) {
        wind_advance(&aircraft->wind, aircraft->random);
        navigation_advance(&aircraft->navigation, aircraft->random);
    }
    const Airframe *airframe = &aircraft->airframe;
    aircraft->truth = (Telemetry){.time = (double)aircraft->steps * AIRFRAME_STEP,
                                  .aloft = true,
                                  .position = airframe->position,
                                  .velocity = vec3_add(airframe->velocity, present_wind(aircraft)),
                                  .air_velocity = airframe->velocity,
                                  .attitude = airframe_attitude(airframe, &aircraft->response)};
    aircraft->truth.attitude.pitch += present_incidence(aircraft);
    aircraft->belief = navigation_measure(&aircraft->navigation, aircraft->truth);
}

void aircraft_step(Aircraft *aircraft)
{
    Command command;
    if (aircraft_hovers(aircraft)) {
        RotorTuning tuning = rotor_tuning(aircraft);
        command = loops_rotor(&tuning, &aircraft->belief, &aircraft->demands.setpoint);
    } else {
        command = wing_command(aircraft);
    }
    aircraft->airframe = airframe_fly(aircraft->airframe, &aircraft->response, &command,
                                      present_wind(aircraft), AIRFRAME_STEP);
    aircraft->steps++;

    Attitude before = aircraft->truth.attitude;
    sense(aircraft);
    Attitude after = aircraft->truth.attitude;
    aircraft->rotation = (Attitude){angle_signed(after.yaw - before.yaw) / AIRFRAME_STEP,
                                    (after.pitch - before.pitch) / AIRFRAME_STEP,
                                    (after.roll - before.roll) / AIRFRAME_STEP};
    age_demands(&aircraft->demands, aircraft->truth.time);
}

bool aircraft_make(Aircraft *aircraft, const PosePlan *plan, Error *error)
{
    *aircraft = (Aircraft){.kind = plan->kind,
                           .response = response_of(&plan->performance),
                           .incidence = plan->incidence,
                           .home = plan->home,
                           .random = random_create(plan->seed, "pose", plan->system),
                           .wind = {.mean = plan->wind, .sigma = plan->gust}};
    if (aircraft_hovers(aircraft) != performance_hovers(&plan->performance))
        return FAIL(error,
                    "an aeroplane needs a turn radius or a least speed; a multirotor has neither");
    if (!parameters_make(&aircraft->parameters, plan, error))
        return false;
    Truth noise = {.position_sigma = plan->position_sigma,
                   .attitude_sigma = plan->attitude_sigma,
                   .drift = ERROR_DRIFT};
    aircraft->navigation = navigation_make(&noise, aircraft->random);

    // A multirotor starts at rest, and an aeroplane at cruise.
    Motion motion = {.pose = {.position = plan->position, .yaw = plan->yaw}};
    if (!aircraft_hovers(aircraft))
        motion.velocity =
            vec3_add_scaled(plan->wind, plan->performance.cruise, vec3_from_angles(plan->yaw, 0));
    aircraft->airframe = airframe_trim(&aircraft->response, motion, plan->wind);
    sense(aircraft);
    aircraft_enter(aircraft, FLIGHT_HOLD);

    // An aeroplane is already on its circle, so it comes back through its start.
    Demands *demands = &aircraft->demands;
    Vec2 left = vec2_left(vec2_unit(vec3_xy(motion.velocity)));
    demands->setpoint.position =
        vec3_add_scaled(demands->setpoint.position, -demands->radius, vec3_at(left, 0));
    return true;
}

void aircraft_free(Aircraft *aircraft)
{
    ARRAY_FREE(&aircraft->parameters);
    random_destroy(aircraft->random);
}
