#include "core/fleet/envelope.h"

#include "core/fleet/response.h"
#include "core/fleet/telemetry.h"

#define SPEED_RESERVE 0.04  // of cruise, kept at each end of the band
#define GUST_RESERVE 1.5    // sigmas of gust kept in speed and in rate of climb
#define LEAST_RESERVE 0.3   // of the speed reserve, below which a vehicle cannot keep time
#define LEAST_HEADWAY 1.25  // airspeed over wind speed, below which a flight is refused
#define GOOD_HEADWAY 2.0    // the same ratio, below which turns get very wide
#define GUST_HEADWAY 8.0    // sigmas of gust added to that airspeed, to steer against them
#define CRAB_SHARE 0.15     // of the tightest turn that changing speed in a crosswind may take
#define SWING_SHARE 0.7     // of the acceleration that turning in an unforecast wind may take
#define VERTICAL_ERROR 0.25 // the most of `wind_error` that is vertical
#define SIGMAS 5.0          // of each random error that the margins hold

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

/// The greatest speed of the mean wind.
static double strongest_wind(const Conditions *conditions)
{
    return vec3_length(conditions->forecast) + conditions->wind_error;
}

/// Narrows the band of speeds, so that the vehicle makes headway and has speed left to keep time.
static bool choose_speeds(const Performance *limits, const Conditions *conditions,
                          Envelope *envelope, Error *error)
{
    // An unforecast wind takes its whole speed from each end of the band. A multirotor has no
    // lower end.
    double unforecast = conditions->wind_error, wind = strongest_wind(conditions);
    double low = envelope->hovers ? 0 : limits->slowest + unforecast;
    double high = limits->fastest - unforecast;
    double needed = LEAST_HEADWAY * wind;
    if (high < needed)
        return FAIL(error, "a wind of %.1f m/s is too strong for an airspeed of at most %.1f m/s",
                    wind, limits->fastest);

    // Guidance gets its reserve, or what is left of the band.
    double wanted =
        conditions->exact ? 0 : SPEED_RESERVE * limits->cruise + GUST_RESERVE * conditions->gust;
    double reserve = least(wanted, least((high - low) / 2, high - needed));
    if (reserve < LEAST_RESERVE * wanted)
        return FAIL(error,
                    "airspeeds from %.1f to %.1f m/s cannot keep to a plan in gusts of %.1f m/s "
                    "and a wind that is up to %.1f m/s off the forecast",
                    limits->slowest, limits->fastest, conditions->gust, unforecast);
    envelope->fastest = high - reserve;
    envelope->cruise = least(greatest(limits->cruise, needed), envelope->fastest);
    if (envelope->hovers)
        return true;

    // Flying slowly in a strong wind would widen every turn.
    envelope->cruise = clamp(envelope->cruise, low + reserve, envelope->fastest);
    double good = GOOD_HEADWAY * wind + GUST_HEADWAY * conditions->gust;
    envelope->slowest = clamp(good, low + reserve, envelope->cruise);
    return true;
}

/// Sets an aeroplane's radius and acceleration. At airspeed v in a wind w, a ground path of
/// curvature k, flown while the airspeed changes at a rate a, bends the path through the air with
/// an acceleration of at most k (v + w)^2 + a tan(crab), where sin(crab) = w / v.
static void choose_turn(const Performance *limits, const Conditions *conditions, Envelope *envelope)
{
    double use = conditions->exact ? 1 : TURN_USE;
    double acceleration = (conditions->exact ? 1 : ACCELERATION_USE) * limits->acceleration;
    envelope->agility.radius = limits->turn_radius / use;
    envelope->acceleration = acceleration;
    double wind = strongest_wind(conditions);
    if (wind == 0 || limits->turn_radius == 0)
        return;

    // The turn is tightest downwind at the least airspeed.
    double airspeed = envelope->slowest - conditions->wind_error;
    double turning = square(airspeed) / envelope->agility.radius;
    double crab = wind / sqrt(square(airspeed) - square(wind));
    acceleration = least(acceleration, CRAB_SHARE * turning / crab);
    double radius = square(airspeed + wind) / (turning - acceleration * crab);

    // Keeping time round a turn in an unforecast wind swings the airspeed up and down.
    double ground_speed = envelope->fastest + vec3_length(conditions->forecast);
    double swing = conditions->wind_error * square(ground_speed) / envelope->fastest;
    envelope->agility.radius = greatest(radius, swing / (SWING_SHARE * acceleration));
    envelope->acceleration = acceleration - swing / envelope->agility.radius;
}

/// Sets an aeroplane's climb angle, which is steepest through the air downwind in a downdraught.
static bool choose_climb(const Performance *limits, const Conditions *conditions,
                         Envelope *envelope, Error *error)
{
    double angle = (conditions->exact ? 1 : CLIMB_USE) * limits->climb_angle;
    double wind = strongest_wind(conditions);
    envelope->agility.climb = angle;
    if (wind == 0 && conditions->gust == 0)
        return true;

    double airspeed = envelope->slowest - conditions->wind_error;
    double draught = fabs(conditions->forecast.z) + VERTICAL_ERROR * conditions->wind_error +
                     GUST_RESERVE * GUST_VERTICAL * conditions->gust;
    double rate = airspeed * sin(angle) - draught;
    if (rate < 0)
        return FAIL(error, "vertical winds of %.1f m/s are too strong for a climb of %.1f m/s",
                    draught, airspeed * sin(angle));
    envelope->agility.climb = asin(rate / (airspeed + wind));
    return true;
}

static void choose_margins(const Response *response, const Conditions *conditions,
                           Envelope *envelope)
{
    double noise = SIGMAS * conditions->position_sigma * (conditions->drift > 0 ? 1 : 0.3);
    envelope->vertical_margin = response->lag * 2 + noise + conditions->gust;
    envelope->margin = 2 * envelope->vertical_margin + conditions->gust;
}

bool envelope_derive(const Performance *performance, const Conditions *conditions,
                     Envelope *envelope, Error *error)
{
    Response response = response_of(performance);
    Performance limits = response.limits;
    Conditions felt = *conditions;
    bool hovers = performance_hovers(performance);
    if (conditions->exact) {
        limits = hovers ? *performance : response_as_aeroplane(*performance);
        felt = (Conditions){.forecast = conditions->forecast, .exact = true};
    }

    *envelope = (Envelope){.wind = felt.forecast, .hovers = hovers};
    if (!choose_speeds(&limits, &felt, envelope, error))
        return false;
    if (hovers) {
        envelope->acceleration = (felt.exact ? 1 : ACCELERATION_USE) * limits.acceleration;
        envelope->agility.climb = limits.climb_angle;
    } else {
        choose_turn(&limits, &felt, envelope);
        if (!choose_climb(&limits, &felt, envelope, error))
            return false;
    }
    if (!felt.exact)
        choose_margins(&response, &felt, envelope);
    return true;
}
