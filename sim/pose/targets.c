#include "sim/pose/targets.h"

#include "core/base/angle.h"
#include "sim/pose/constants.h"
#include "sim/pose/datum.h"
#include "sim/pose/modes.h"

#define FORCED_TIME 3.0       // s for which ArduPlane keeps a roll, a pitch or a throttle
#define LEAST_TIMEOUT 0.1     // s, whatever GUID_TIMEOUT says
#define MOST_SANE 1000.0      // m/s of a velocity that ArduCopter takes
#define MOST_ROLL radians(85) // that the airframe can fly
#define FACING_SPEED 0.5      // m/s above which ArduCopter, given no yaw, faces where it goes

/// Where each vector's three bits start in a position target's mask.
enum {
    POSITION_BITS = 0,
    VELOCITY_BITS = 3,
    ACCELERATION_BITS = 6
};

/// Whether it is in the mode that takes setpoints. One that comes in another is counted.
static bool listening(Poser *poser)
{
    poser->counts.ignored += poser->aircraft.mode != FLIGHT_GUIDED;
    return poser->aircraft.mode == FLIGHT_GUIDED;
}

/// ArduPlane forces an angle, within its limits, unless both its own bit and the attitude's say to
/// ignore it.
static void force_plane(Poser *poser, int wanted, Attitude attitude, double throttle)
{
    if (!listening(poser))
        return;
    Aircraft *aircraft = &poser->aircraft;
    double bank = radians(aircraft_parameter(aircraft, "ROLL_LIMIT_DEG"));
    double down = radians(aircraft_parameter(aircraft, "PTCH_LIM_MIN_DEG"));
    double up = radians(aircraft_parameter(aircraft, "PTCH_LIM_MAX_DEG"));
    double until = aircraft->truth.time + FORCED_TIME;
    if (wanted & (MAV_ATTITUDE_ATTITUDE_IGNORE | MAV_ATTITUDE_BODY_ROLL_RATE_IGNORE))
        aircraft->demands.roll = (Forced){clamp(attitude.roll, -bank, bank), until};
    if (wanted & (MAV_ATTITUDE_ATTITUDE_IGNORE | MAV_ATTITUDE_BODY_PITCH_RATE_IGNORE))
        aircraft->demands.pitch = (Forced){clamp(attitude.pitch, down, up), until};
    if (wanted & MAV_ATTITUDE_THROTTLE_IGNORE)
        aircraft->demands.throttle = (Forced){throttle, until};
    poser->counts.obeyed++;
}

/// PX4 takes any setpoint as a sign of life. Whether it is also to be flown.
static bool heed_px4(Poser *poser)
{
    if (aircraft_parameter(&poser->aircraft, "MAV_FWDEXTSP") == 0) {
        poser->counts.ignored++;
        return false;
    }
    modes_note_setpoint(poser);
    poser->counts.obeyed += poser->aircraft.mode == FLIGHT_GUIDED;
    return listening(poser);
}

/// PX4 needs a thrust with an attitude, and then minds neither its height, its speed nor its
/// limits.
static void force_px4(Poser *poser, int wanted, Attitude attitude, double throttle)
{
    if (!(wanted & MAV_ATTITUDE_THROTTLE_IGNORE)) {
        poser->counts.refused++;
    } else if (heed_px4(poser)) {
        Demands *demands = &poser->aircraft.demands;
        demands->roll = (Forced){clamp(attitude.roll, -MOST_ROLL, MOST_ROLL), INFINITY};
        demands->pitch = (Forced){attitude.pitch, INFINITY};
        demands->throttle = (Forced){throttle, INFINITY};
    }
}

void targets_attitude(Poser *poser, const MavSetAttitudeTarget *target)
{
    double w = target->q[0], x = target->q[1], y = target->q[2], z = target->q[3];
    Attitude attitude = {.roll = atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y)),
                         .pitch = asin(clamp(2 * (w * y - z * x), -1, 1))};
    double throttle = fmin(fmax(target->thrust, 0), 1);
    int wanted = ~target->type_mask;
    if (!isfinite(w + x + y + z))
        poser->counts.refused++;
    else if (poser->aircraft.kind == POSE_ARDUPLANE)
        force_plane(poser, wanted, attitude, throttle);
    else if (poser->aircraft.kind == POSE_PX4_WING && (wanted & MAV_ATTITUDE_ATTITUDE_IGNORE))
        force_px4(poser, wanted, attitude, throttle);
    else
        poser->counts.unmodelled++;
}

static double unless(bool ignored, double value)
{
    return ignored || !isfinite(value) ? NAN : value;
}

/// A vector with NAN for the axes that a mask leaves out. For ArduPilot one bit leaves out all.
static Vec3 masked(const Poser *poser, int mask, int first_bit, Vec3 a)
{
    int bits = mask >> first_bit & 7;
    if (bits && !aircraft_runs_px4(&poser->aircraft))
        bits = 7;
    return (Vec3){unless(bits & 1, a.x), unless(bits & 2, a.y), unless(bits & 4, a.z)};
}

/// The setpoint of a message's position, already in the aircraft's frame, and its other fields.
static Setpoint read_setpoint(const Poser *poser, int mask, Vec3 position, Setpoint wire)
{
    return (Setpoint){
        .position = position,
        .velocity = datum_from_ned(poser, masked(poser, mask, VELOCITY_BITS, wire.velocity)),
        .acceleration =
            datum_from_ned(poser, masked(poser, mask, ACCELERATION_BITS, wire.acceleration)),
        .yaw = datum_bearing(poser, unless(mask & MAV_IGNORE_YAW, wire.yaw)),
        .yaw_rate = -unless(mask & MAV_IGNORE_YAW_RATE, wire.yaw_rate)};
}

/// The fields that the two position targets share, as they are on the wire.
#define WIRE_MOTION(target)                                                                        \
    ((Setpoint){.velocity = {(target)->vx, (target)->vy, (target)->vz},                            \
                .acceleration = {(target)->afx, (target)->afy, (target)->afz},                     \
                .yaw = (target)->yaw,                                                              \
                .yaw_rate = (target)->yaw_rate})

static bool whole(Vec3 a)
{
    return !isnan(a.x + a.y + a.z);
}

static bool empty(Vec3 a)
{
    return isnan(a.x) && isnan(a.z);
}

/// PX4 drops a malformed setpoint, and ArduCopter stops for one.
static void refuse(Poser *poser)
{
    poser->counts.refused++;
    if (poser->aircraft.kind == POSE_ARDUCOPTER)
        aircraft_enter(&poser->aircraft, FLIGHT_GUIDED);
}

/// ArduCopter moves a position on at its velocity until the next comes, or until it times out.
static void follow_copter(Poser *poser, int mask, Setpoint setpoint)
{
    bool position = whole(setpoint.position), velocity = !(mask & MAV_IGNORE_VELOCITY);
    bool acceleration = !(mask & MAV_IGNORE_ACCELERATION);
    if ((velocity ? !(vec3_length(setpoint.velocity) <= MOST_SANE) : position == acceleration) ||
        (acceleration && (mask & MAV_POSITION_FORCE_SET))) {
        refuse(poser);
        return;
    }

    Aircraft *aircraft = &poser->aircraft;
    Vec2 level = vec3_xy(setpoint.velocity);
    if (isnan(setpoint.yaw) && isnan(setpoint.yaw_rate) && vec2_length(level) > FACING_SPEED)
        setpoint.yaw = vec2_angle(level);
    aircraft->demands.setpoint = setpoint;
    aircraft->demands.carried = position && velocity;
    aircraft->demands.expiry =
        aircraft->truth.time +
        greatest(aircraft_parameter(aircraft, "GUID_TIMEOUT"), LEAST_TIMEOUT);
    poser->counts.obeyed++;
}

/// PX4 flies the last setpoint as it stands.
static void follow_px4(Poser *poser, int mask, Setpoint setpoint)
{
    if (empty(setpoint.acceleration) ? empty(setpoint.position) && empty(setpoint.velocity)
                                     : (mask & MAV_POSITION_FORCE_SET) != 0) {
        refuse(poser);
        return;
    }
    if (!heed_px4(poser))
        return;

    // An aeroplane takes a vector only if it has all three axes.
    if (poser->aircraft.kind == POSE_PX4_WING) {
        Vec3 *vectors[] = {&setpoint.position, &setpoint.velocity, &setpoint.acceleration};
        for (int i = 0; i < COUNT_OF(vectors); i++)
            if (!whole(*vectors[i]))
                *vectors[i] = (Vec3){NAN, NAN, NAN};
    }
    Demands *demands = &poser->aircraft.demands;
    demands->setpoint = setpoint;
    demands->roll = demands->pitch = demands->throttle = (Forced){0};
}

void targets_local(Poser *poser, const MavSetPositionTargetLocalNed *target)
{
    bool px4 = aircraft_runs_px4(&poser->aircraft);
    if (!px4 && !listening(poser))
        return;
    if (target->coordinate_frame != MAV_FRAME_LOCAL_NED) {
        poser->counts.unmodelled++;
        return;
    }

    int mask = target->type_mask;
    Vec3 local = masked(poser, mask, POSITION_BITS, (Vec3){target->x, target->y, target->z});
    Setpoint setpoint =
        read_setpoint(poser, mask, datum_from_local(poser, local), WIRE_MOTION(target));
    if (px4)
        follow_px4(poser, mask, setpoint);
    else if (poser->aircraft.kind == POSE_ARDUCOPTER)
        follow_copter(poser, mask, setpoint);
    else
        refuse(poser);
}

/// ArduPlane takes nothing from a position target but its altitude.
static void follow_plane(Poser *poser, int mask, double height)
{
    if (isnan(height) || (mask >> POSITION_BITS & 4)) {
        refuse(poser);
        return;
    }
    poser->aircraft.demands.setpoint.position.z = height;
    poser->counts.obeyed++;
}

void targets_global(Poser *poser, const MavSetPositionTargetGlobalInt *target)
{
    bool px4 = aircraft_runs_px4(&poser->aircraft);
    if (!px4 && !listening(poser))
        return;
    int mask = target->type_mask, frame = target->coordinate_frame;
    double height = datum_height(poser, frame, target->alt);
    if (poser->aircraft.kind == POSE_ARDUPLANE) {
        follow_plane(poser, mask, height);
        return;
    }

    // PX4 knows only the frames whose names end in _INT.
    Vec3 position = {NAN, NAN, NAN};
    if (!(mask & MAV_IGNORE_POSITION)) {
        Vec2 point;
        if (!datum_locate(poser, target->lat_int, target->lon_int, &point) || isnan(height) ||
            (px4 && (frame == MAV_FRAME_GLOBAL || frame == MAV_FRAME_GLOBAL_RELATIVE_ALT))) {
            refuse(poser);
            return;
        }
        position = vec3_at(point, height);
    }

    // In this message ArduCopter drops an acceleration that comes with a position.
    Setpoint setpoint = read_setpoint(poser, mask, position, WIRE_MOTION(target));
    if (!px4 && whole(position))
        setpoint.acceleration = (Vec3){0};
    (px4 ? follow_px4 : follow_copter)(poser, mask, setpoint);
}
