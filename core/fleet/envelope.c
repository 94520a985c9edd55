#include "core/fleet/envelope.h"

#include "core/fleet/telemetry.h"

// What a plan may use of each limit, unless it is flown exactly. Guidance has the rest.
#define TURN_USE 0.84
#define CLIMB_USE 0.85
#define ACCELERATION_USE 0.75
#define LEAST_USE 0.4 // however strong the gusts

#define SPEED_RESERVE 0.04    // of cruise, kept at each end of the band
#define GUST_SPEED 2.5        // sigmas of gust kept in speed and in rate of climb
#define GUST_ACCELERATION 2.0 // sigmas of gust per second kept in acceleration
#define LEAST_RESERVE 0.25    // of the speed reserve, below which a vehicle cannot keep time
#define LEAST_HEADWAY 1.25    // airspeed over wind speed, below which a flight is refused
#define GOOD_HEADWAY 2.0      // the same ratio, below which turns get very wide
#define GUST_HEADWAY 8.0      // sigmas of gust added to that airspeed, to steer against them
#define NOISE_HEADWAY 10.0    // sigmas of noise in velocity, below which a course cannot be told
#define RAMP_SHARE 0.15       // of its least speed that an aeroplane may gain or lose in one lag
#define CRAB_SHARE 0.15       // of the tightest turn that changing speed in a crosswind may take
#define KNOT_USE 0.9          // of the acceleration in a wind, where airspeed ripples between knots
#define SWING_SHARE 0.7       // of the acceleration that turning in an unforecast wind may take
#define VERTICAL_ERROR 0.25   // the most of `wind_error` that is vertical

// Reversing an acceleration a through a lag t displaces a vehicle by a t^2. An aeroplane's climb
// has most of its lag cancelled.
#define LEVEL_BLUR 1.2
#define CLIMB_BLUR 0.3

// A picture takes seconds, and a missed one is no danger, so the sway holds fewer sigmas than the
// margins do.
#define SWAY_SIGMAS 3.0
#define NOSE_SHARE                                                                                 \
    0.2 // of an aeroplane's rate of roll, in yaw and pitch; fitted to simulated flights
#define SWAY_QUICKNESS 1.3 // rate over angle, in velocity gains; likewise

/// A derivation in progress.
typedef struct Draft {
    Response response;
    Performance limits;    // the response's, or the vehicle's own if plans are flown exactly
    Conditions conditions; // without the errors, if plans are flown exactly
    double wind;           // m/s, the most that the mean wind can be
    Reserve level, vertical;
    Envelope envelope;
} Draft;

double wind_ground_speed(Vec3 wind, Vec3 direction, double airspeed)
{
    double along = vec3_dot(wind, direction);
    double across_squared = vec3_dot(wind, wind) - square(along);
    return along + sqrt(greatest(square(airspeed) - across_squared, 0));
}

double wind_error_between(Vec3 forecast, Vec3 wind)
{
    return greatest(vec3_distance(forecast, wind), fabs(wind.z - forecast.z) / VERTICAL_ERROR);
}

/// The share of an acceleration that a plan may use: `most`, or less in gusts.
static double usable_share(const Draft *draft, double acceleration, double most)
{
    if (draft->conditions.exact)
        return 1;
    return clamp(1 - GUST_ACCELERATION * draft->conditions.gust / acceleration, LEAST_USE, most);
}

/// Narrows the band of speeds, so that the vehicle makes headway and has speed left to keep time.
static bool choose_speeds(Draft *draft, Error *error)
{
    const Performance *limits = &draft->limits;
    const Conditions *conditions = &draft->conditions;
    Envelope *envelope = &draft->envelope;

    // An unforecast wind takes its whole speed from each end of the band. A multirotor has no
    // lower end.
    double low = envelope->hovers ? -INFINITY : limits->slowest + conditions->wind_error;
    double high = limits->fastest - conditions->wind_error;
    double needed = LEAST_HEADWAY * draft->wind + conditions->wind_error;
    if (high < needed)
        return FAIL(error, "a wind of %.1f m/s is too strong for an airspeed of at most %.1f m/s",
                    draft->wind, limits->fastest);

    // Guidance gets its reserve, or half of what is left of the band.
    double wanted =
        conditions->exact ? 0 : SPEED_RESERVE * limits->cruise + GUST_SPEED * conditions->gust;
    double reserve = least(wanted, (high - greatest(low, needed)) / 2);
    if (reserve < LEAST_RESERVE * wanted)
        return FAIL(error,
                    "airspeeds from %.1f to %.1f m/s cannot keep to a plan in gusts of %.1f m/s "
                    "and a wind that is up to %.1f m/s off the forecast; a wider `speed` or a "
                    "closer `forecast` would help",
                    limits->slowest, limits->fastest, conditions->gust, conditions->wind_error);
    draft->level.speed = reserve;
    envelope->fastest = high - reserve;
    envelope->cruise = clamp(limits->cruise, greatest(low + reserve, needed), envelope->fastest);

    // Flying slowly in a strong wind would widen every turn.
    double good = GOOD_HEADWAY * draft->wind + GUST_HEADWAY * conditions->gust;
    if (!envelope->hovers)
        envelope->slowest = clamp(good, low + reserve, envelope->cruise);
    return true;
}

/// Sets the acceleration of a multirotor, whose paths are straight. A steady wind does not alter
/// it.
static void choose_dash(Draft *draft)
{
    double acceleration = draft->limits.acceleration;
    double share = usable_share(draft, acceleration, ACCELERATION_USE);
    draft->envelope.acceleration = share * acceleration;
    draft->envelope.agility.climb = draft->limits.climb_angle;
    draft->level.acceleration = (1 - share) * draft->response.limits.acceleration;
    draft->vertical = draft->level;
}

/// The least speed of an aeroplane through the real air.
static double least_airspeed(const Draft *draft)
{
    return draft->envelope.slowest - draft->conditions.wind_error;
}

/// The greatest speed of a plan over the ground.
static double greatest_ground_speed(const Draft *draft)
{
    return draft->envelope.fastest + vec3_length(draft->envelope.wind);
}

/// Sets an aeroplane's radius and acceleration as for still air.
static void choose_turn(Draft *draft)
{
    const Performance *limits = &draft->limits;
    Envelope *envelope = &draft->envelope;
    envelope->agility.radius = limits->turn_radius;
    envelope->acceleration = limits->acceleration;
    if (draft->conditions.exact)
        return;

    // A gust from behind tightens a turn just as a wind does.
    double turning = square(least_airspeed(draft)) / limits->turn_radius;
    double slowed = greatest(1 - GUST_SPEED * draft->conditions.gust / least_airspeed(draft), 0);
    double turn_share = usable_share(draft, turning, clamp(square(slowed), LEAST_USE, TURN_USE));
    double speed_share = usable_share(draft, limits->acceleration, ACCELERATION_USE);
    envelope->agility.radius /= turn_share;
    envelope->acceleration = least(speed_share * limits->acceleration,
                                   RAMP_SHARE * least_airspeed(draft) / draft->response.lag);
    draft->vertical.acceleration = (1 - turn_share) * turning;
    draft->level.acceleration =
        least(draft->vertical.acceleration, limits->acceleration - envelope->acceleration);
}

/// Widens an aeroplane's turn for the wind. At airspeed v in a wind w, a ground path of curvature
/// k, flown while the airspeed changes at a rate a, bends the path through the air with an
/// acceleration of at most k (v + w)^2 + a tan(crab), where sin(crab) = w / v.
static void widen_turn(Draft *draft)
{
    Envelope *envelope = &draft->envelope;
    if (draft->wind == 0 || envelope->agility.radius == 0)
        return;

    // The turn is tightest downwind at the least airspeed.
    double airspeed = least_airspeed(draft);
    double turning = square(airspeed) / envelope->agility.radius;
    double crab = draft->wind / sqrt(square(airspeed) - square(draft->wind));
    double acceleration = least(KNOT_USE * envelope->acceleration, CRAB_SHARE * turning / crab);
    double radius = square(airspeed + draft->wind) / (turning - acceleration * crab);

    // Keeping time round a turn in an unforecast wind swings the airspeed up and down.
    double swing =
        draft->conditions.wind_error * square(greatest_ground_speed(draft)) / envelope->fastest;
    envelope->agility.radius = greatest(radius, swing / (SWING_SHARE * acceleration));
    envelope->acceleration = acceleration - swing / envelope->agility.radius;
}

/// The sigma of the gusts that upset the height. On an aeroplane's slope, level ones do so too.
static double vertical_gust(const Draft *draft)
{
    double slope = draft->envelope.hovers ? 0 : sin(draft->limits.climb_angle);
    return hypot(GUST_VERTICAL, slope) * draft->conditions.gust;
}

/// Sets an aeroplane's climb angle, which is steepest through the air downwind in a downdraught.
static bool choose_climb(Draft *draft, Error *error)
{
    const Conditions *conditions = &draft->conditions;
    double angle = (conditions->exact ? 1 : CLIMB_USE) * draft->limits.climb_angle;
    double airspeed = least_airspeed(draft);
    double draught = fabs(conditions->forecast.z) + VERTICAL_ERROR * conditions->wind_error;
    double gust = GUST_SPEED * vertical_gust(draft);
    double rate = airspeed * sin(angle) - draught - gust;
    if (rate < 0)
        return FAIL(error,
                    "its climb of %.1f m/s cannot hold a height against the %.1f m/s of vertical "
                    "wind that the forecast, its error and gusts may bring",
                    airspeed * sin(angle), draught + gust);

    bool still = draft->wind == 0 && gust == 0;
    draft->envelope.agility.climb = still ? angle : asin(rate / (airspeed + draft->wind));
    draft->vertical.speed = airspeed * sin(draft->limits.climb_angle) - draught - rate;
    return true;
}

/// Tunes guidance to the reserves, and sets the margins that it can hold with them.
static void choose_margins(Draft *draft)
{
    const Conditions *conditions = &draft->conditions;
    Envelope *envelope = &draft->envelope;
    double sharpest = envelope->acceleration;
    if (!envelope->hovers)
        sharpest = hypot(sharpest, square(greatest_ground_speed(draft)) / envelope->agility.radius);
    double blur = sharpest * square(draft->response.lag + TICK / 2);

    Disturbance level = {.blur = LEVEL_BLUR * blur,
                         .gust = conditions->gust,
                         .position = conditions->position_sigma,
                         .drift = conditions->drift};
    Disturbance vertical = level;
    vertical.gust = vertical_gust(draft);
    if (!envelope->hovers) {
        level.misaim = conditions->attitude_sigma * sharpest;
        vertical.blur = CLIMB_BLUR * blur;
        vertical.kick = VERTICAL_ERROR * conditions->wind_error;
        vertical.airflow = conditions->attitude_sigma * draft->limits.fastest;
    }
    double gain = least(steering_quiet_gain(draft->level, level),
                        steering_quiet_gain(draft->vertical, vertical));
    envelope->steering = steering_make(&draft->response, draft->level, draft->vertical, gain);
    if (conditions->exact)
        return;
    double across = steering_stray(&envelope->steering, draft->level, level);
    double up = steering_stray(&envelope->steering, draft->vertical, vertical);

    // On a slope, an aeroplane pays for a correction of height in distance over the ground.
    if (!envelope->hovers)
        across = hypot(across, 2 * up * tan(envelope->agility.climb));

    // The errors fill a spheroid, which guidance shifts by `up` along a floor or a ceiling.
    envelope->vertical_margin = up;
    envelope->margin = square(across) > 2 * square(up)
                           ? square(across) / sqrt(square(across) - square(up))
                           : 2 * up;
}

/// Sets how far and how fast the vehicle leans and crabs while guidance holds it on a steady plan.
static void choose_sway(Draft *draft)
{
    const Conditions *conditions = &draft->conditions;
    Envelope *envelope = &draft->envelope;
    double gain = envelope->steering.velocity_gain;
    double gust = conditions->gust / sqrt(1 + gain * GUST_TIME);
    double push = gain * hypot(gust, VELOCITY_NOISE * conditions->position_sigma);
    double lean = SWAY_SIGMAS * push / GRAVITY;
    Sway leaning = {atan(lean), SWAY_QUICKNESS * gain * lean};

    // A multirotor leans any way. An aeroplane leans only to the side, and its nose swings less.
    double drift = conditions->wind_error + SWAY_SIGMAS * conditions->gust;
    Sway swinging = {atan(drift / envelope->cruise), NOSE_SHARE * leaning.rate};
    envelope->sway = envelope->hovers ? leaning : swinging;
    envelope->rocking = envelope->hovers ? (Sway){0} : leaning;
}

static Draft draft_make(const Performance *performance, const Conditions *conditions)
{
    Draft draft = {.response = response_of(performance), .conditions = *conditions};
    draft.envelope = (Envelope){.wind = conditions->forecast,
                                .torsion = performance->torsion,
                                .hovers = performance_hovers(performance)};
    draft.limits = draft.response.limits;
    if (conditions->exact) {
        draft.limits = draft.envelope.hovers ? *performance : response_as_aeroplane(*performance);
        draft.conditions = (Conditions){.forecast = conditions->forecast, .exact = true};
    }
    draft.wind = vec3_length(conditions->forecast) + draft.conditions.wind_error;
    return draft;
}

bool envelope_derive(const Performance *performance, const Conditions *conditions,
                     Envelope *envelope, Error *error)
{
    Draft draft = draft_make(performance, conditions);
    double sigma = draft.conditions.position_sigma;
    if (!choose_speeds(&draft, error))
        return false;

    if (draft.envelope.hovers) {
        choose_dash(&draft);
    } else {
        if (least_airspeed(&draft) < NOISE_HEADWAY * VELOCITY_NOISE * sigma)
            return FAIL(error, "navigation errors of %.1f m are too large to steer by at %.1f m/s",
                        sigma, least_airspeed(&draft));
        choose_turn(&draft);
        widen_turn(&draft);
        if (!choose_climb(&draft, error))
            return false;
    }

    choose_margins(&draft);
    choose_sway(&draft);
    *envelope = draft.envelope;
    return true;
}
