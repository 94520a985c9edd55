#include "agent/autopilot/reckoning.h"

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

Reckoning reckoning_make(Geodetic origin)
{
    return (Reckoning){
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

static void hear_position(Reckoning *reckoning, const MavGlobalPositionInt *report, double stamp)
{
    // An autopilot that does not know where it is reports zeros.
    double elapsed = stamp - reckoning->fixed;
    Geodetic place = {radians(report->lat / DEGREE), radians(report->lon / DEGREE), 0};
    if (elapsed <= 0 || (report->lat == 0 && report->lon == 0) || fabs(place.latitude) > PI / 2)
        return;
    Vec3 position = geodesy_offset(reckoning->origin, place.latitude, place.longitude);
    position.z = report->alt / 1e3 - reckoning->origin.altitude;
    reckoning->convergence = geodesy_convergence(reckoning->origin, place);
    Vec3 velocity = turned((Vec3){report->vy / 1e2, report->vx / 1e2, -report->vz / 1e2},
                           reckoning->convergence);

    // Positions are rounded to a centimetre and times to a millisecond. Velocity is smoother.
    Vec3 acceleration = {0};
    if (elapsed < RECKONING_STALE) {
        Vec3 carried = vec3_add_scaled(reckoning->position, elapsed,
                                       vec3_lerp(reckoning->velocity, velocity, 0.5));
        if (vec3_distance(carried, position) < JUMP)
            position = vec3_lerp(carried, position, 1 - exp(-elapsed / SMOOTHING));
        Vec3 surge = vec3_scale(vec3_sub(velocity, reckoning->velocity), 1 / elapsed);
        acceleration = vec3_lerp(reckoning->acceleration, surge, 1 - exp(-elapsed / SURGE_FILTER));
    }
    reckoning->placed = true;
    reckoning->fixed = stamp;
    reckoning->position = position;
    reckoning->velocity = velocity;
    reckoning->acceleration = acceleration;
}

static void hear_attitude(Reckoning *reckoning, const MavAttitude *report, double stamp)
{
    double roll = report->roll, pitch = report->pitch;
    double about_down = report->pitchspeed * sin(roll) + report->yawspeed * cos(roll);
    double clockwise = about_down / greatest(cos(pitch), LEAST_COSINE);
    Attitude turning = {-clockwise, report->pitchspeed * cos(roll) - report->yawspeed * sin(roll),
                        report->rollspeed + clockwise * sin(pitch)};
    if (stamp <= reckoning->levelled || !isfinite(report->yaw + turning.roll))
        return;
    reckoning->levelled = stamp;
    reckoning->attitude = (Attitude){PI / 2 - report->yaw, pitch, roll};
    reckoning->turning = turning;
}

bool reckoning_hear(Reckoning *reckoning, const MavMessage *message, double now)
{
    if (message->id == MAV_VFR_HUD && isfinite(message->vfr_hud.airspeed)) {
        reckoning->airspeed = greatest(message->vfr_hud.airspeed, 0);
        reckoning->sensed = now;
    }
    bool placed = message->id == MAV_GLOBAL_POSITION_INT;
    if (!placed && message->id != MAV_ATTITUDE)
        return true;

    double stamp =
        (placed ? message->global_position_int.time_boot_ms : message->attitude.time_boot_ms) / 1e3;
    if (stamp < reckoning->clock.latest - RESTART) {
        reckoning->clock = (BootClock){0};
        reckoning->fixed = reckoning->levelled = -INFINITY;
        return false;
    }
    clock_hear(&reckoning->clock, stamp, now);
    if (placed)
        hear_position(reckoning, &message->global_position_int, stamp);
    else
        hear_attitude(reckoning, &message->attitude, stamp);
    return true;
}

double reckoning_age(const Reckoning *reckoning, MavId id, double now)
{
    if (id == MAV_VFR_HUD)
        return now - reckoning->sensed;
    double stamp = id == MAV_ATTITUDE ? reckoning->levelled : reckoning->fixed;
    return now - (stamp + reckoning->clock.offset);
}

/// The seconds over which to carry a report.
static double carry(const Reckoning *reckoning, MavId id, double at)
{
    double age = reckoning_age(reckoning, id, at);
    return fabs(age) <= RECKONING_STALE ? age : 0;
}

Telemetry reckoning_state(const Reckoning *reckoning, double at)
{
    double moved = carry(reckoning, MAV_GLOBAL_POSITION_INT, at);
    Vec3 velocity = vec3_add_scaled(reckoning->velocity, moved, reckoning->acceleration);
    Vec3 mean = vec3_lerp(reckoning->velocity, velocity, 0.5);

    double swung = carry(reckoning, MAV_ATTITUDE, at);
    Attitude from = reckoning->attitude, rate = reckoning->turning;
    return (Telemetry){
        .position = vec3_add_scaled(reckoning->position, moved, mean),
        .velocity = velocity,
        .attitude = {angle_signed(from.yaw + swung * rate.yaw + reckoning->convergence),
                     from.pitch + swung * rate.pitch, from.roll + swung * rate.roll}};
}

Coordinates reckoning_coordinates(const Reckoning *reckoning, Vec3 point)
{
    Geodetic place = geodesy_place(reckoning->origin, vec3_xy(point));
    return (Coordinates){(int32_t)lround(degrees(place.latitude) * DEGREE),
                         (int32_t)lround(degrees(place.longitude) * DEGREE),
                         (float)(place.altitude + point.z)};
}

Ned reckoning_ned(const Reckoning *reckoning, Vec3 vector)
{
    Vec3 local = turned(vector, -reckoning->convergence);
    return (Ned){(float)local.y, (float)local.x, (float)-local.z};
}

double reckoning_heading(const Reckoning *reckoning, double yaw)
{
    return angle_signed(PI / 2 - yaw + reckoning->convergence);
}
