#include "agent/autopilot/navigation.h"

#include "core/base/angle.h"

#define CLOCK_DRIFT 2e-4  // s/s by which two crystals may differ
#define CLOCK_SLEW 2e-3   // s/s at which the offset is corrected, too slowly to show in a track
#define CLOCK_STEP 0.05   // s of error beyond which it is corrected at once
#define SETTLING 40       // reports during which any error is
#define RESTART 2.0       // s that the autopilot's clock must go back; less is a late report
#define SMOOTHING 0.5     // s over which rounding is averaged out of the position
#define JUMP 3.0          // m from the expected position, beyond which the estimator has reset
#define SURGE_FILTER 0.15 // s over which the acceleration is averaged
#define DEGREE 1e7        // units of latitude or longitude
#define LEAST_COSINE 0.1  // of the pitch: yaw and roll have no rate at the vertical

Navigation navigation_make(Geodetic origin)
{
    return (Navigation){
        .origin = origin, .fixed = -INFINITY, .levelled = -INFINITY, .sensed = -INFINITY};
}

/// Takes in a report's own time and when it came. A delay only ever adds to their difference.
static void clock_hear(BootClock *clock, double stamp, double now)
{
    double elapsed = greatest(stamp - clock->latest, 0);
    double allowed = clock->reports > 0 ? clock->quickest + CLOCK_DRIFT * elapsed : INFINITY;
    clock->quickest = least(allowed, now - stamp);
    clock->latest += elapsed;

    double error = clock->quickest - clock->offset, most = CLOCK_SLEW * elapsed;
    bool settled = clock->reports == SETTLING;
    clock->offset += settled && fabs(error) < CLOCK_STEP ? clamp(error, -most, most) : error;
    clock->reports += !settled;
}

static Vec3 turned(Vec3 vector, double angle)
{
    Vec2 east = vec2_from_angle(angle);
    return vec3_at(vec2_add_scaled(vec2_scale(east, vector.x), vector.y, vec2_left(east)),
                   vector.z);
}

static void hear_position(Navigation *navigation, const MavGlobalPositionInt *report, double stamp)
{
    // An autopilot that does not know where it is reports zeros.
    double elapsed = stamp - navigation->fixed;
    Geodetic place = {radians(report->lat / DEGREE), radians(report->lon / DEGREE), 0};
    if (elapsed <= 0 || (report->lat == 0 && report->lon == 0) || fabs(place.latitude) > PI / 2)
        return;
    Vec3 position = geodesy_offset(navigation->origin, place.latitude, place.longitude);
    position.z = report->alt / 1e3 - navigation->origin.altitude;
    navigation->convergence = geodesy_convergence(navigation->origin, place);
    Vec3 velocity = turned((Vec3){report->vy / 1e2, report->vx / 1e2, -report->vz / 1e2},
                           navigation->convergence);

    // Positions are rounded to a centimetre and times to a millisecond. Velocity is smoother.
    Vec3 acceleration = {0};
    if (elapsed < NAVIGATION_STALE) {
        Vec3 carried = vec3_add_scaled(navigation->position, elapsed,
                                       vec3_lerp(navigation->velocity, velocity, 0.5));
        if (vec3_distance(carried, position) < JUMP)
            position = vec3_lerp(carried, position, 1 - exp(-elapsed / SMOOTHING));
        Vec3 surge = vec3_scale(vec3_sub(velocity, navigation->velocity), 1 / elapsed);
        acceleration = vec3_lerp(navigation->acceleration, surge, 1 - exp(-elapsed / SURGE_FILTER));
    }
    navigation->placed = true;
    navigation->fixed = stamp;
    navigation->position = position;
    navigation->velocity = velocity;
    navigation->acceleration = acceleration;
}

static void hear_attitude(Navigation *navigation, const MavAttitude *report, double stamp)
{
    double roll = report->roll, pitch = report->pitch;
    double about_down = report->pitchspeed * sin(roll) + report->yawspeed * cos(roll);
    double clockwise = about_down / greatest(cos(pitch), LEAST_COSINE);
    Attitude turning = {-clockwise, report->pitchspeed * cos(roll) - report->yawspeed * sin(roll),
                        report->rollspeed + clockwise * sin(pitch)};
    if (stamp <= navigation->levelled || !isfinite(report->yaw + turning.roll))
        return;
    navigation->levelled = stamp;
    navigation->attitude = (Attitude){PI / 2 - report->yaw, pitch, roll};
    navigation->turning = turning;
}

bool navigation_hear(Navigation *navigation, const MavMessage *message, double now)
{
    if (message->id == MAV_VFR_HUD && isfinite(message->vfr_hud.airspeed)) {
        navigation->airspeed = greatest(message->vfr_hud.airspeed, 0);
        navigation->sensed = now;
    }
    bool placed = message->id == MAV_GLOBAL_POSITION_INT;
    if (!placed && message->id != MAV_ATTITUDE)
        return true;

    double stamp =
        (placed ? message->global_position_int.time_boot_ms : message->attitude.time_boot_ms) / 1e3;
    if (stamp < navigation->clock.latest - RESTART) {
        navigation->clock = (BootClock){0};
        navigation->fixed = navigation->levelled = -INFINITY;
        return false;
    }
    clock_hear(&navigation->clock, stamp, now);
    if (placed)
        hear_position(navigation, &message->global_position_int, stamp);
    else
        hear_attitude(navigation, &message->attitude, stamp);
    return true;
}

double navigation_age(const Navigation *navigation, MavId id, double now)
{
    if (id == MAV_VFR_HUD)
        return now - navigation->sensed;
    double stamp = id == MAV_ATTITUDE ? navigation->levelled : navigation->fixed;
    return now - (stamp + navigation->clock.offset);
}

/// The seconds over which to carry a report.
static double carry(const Navigation *navigation, MavId id, double at)
{
    double age = navigation_age(navigation, id, at);
    return fabs(age) <= NAVIGATION_STALE ? age : 0;
}

Telemetry navigation_state(const Navigation *navigation, double at)
{
    double moved = carry(navigation, MAV_GLOBAL_POSITION_INT, at);
    Vec3 velocity = vec3_add_scaled(navigation->velocity, moved, navigation->acceleration);
    Vec3 mean = vec3_lerp(navigation->velocity, velocity, 0.5);

    double swung = carry(navigation, MAV_ATTITUDE, at);
    Attitude from = navigation->attitude, rate = navigation->turning;
    return (Telemetry){
        .position = vec3_add_scaled(navigation->position, moved, mean),
        .velocity = velocity,
        .attitude = {angle_signed(from.yaw + swung * rate.yaw + navigation->convergence),
                     from.pitch + swung * rate.pitch, from.roll + swung * rate.roll}};
}

Waypoint navigation_waypoint(const Navigation *navigation, Vec3 point)
{
    Geodetic place = geodesy_place(navigation->origin, vec3_xy(point));
    return (Waypoint){(int32_t)lround(degrees(place.latitude) * DEGREE),
                      (int32_t)lround(degrees(place.longitude) * DEGREE),
                      (float)(place.altitude + point.z)};
}

Ned navigation_ned(const Navigation *navigation, Vec3 vector)
{
    Vec3 local = turned(vector, -navigation->convergence);
    return (Ned){(float)local.y, (float)local.x, (float)-local.z};
}

double navigation_heading(const Navigation *navigation, double yaw)
{
    return angle_signed(PI / 2 - yaw + navigation->convergence);
}
