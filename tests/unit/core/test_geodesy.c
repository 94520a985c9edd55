// The tangent plane, against the ellipsoid's own radii and closed forms.
#include "core/base/angle.h"
#include "core/base/random.h"
#include "core/world/geodesy.h"
#include "tests/support/suite.h"

#define MAJOR 6378137.0       // m, WGS84's semi-major axis
#define MINOR 6356752.3142452 // m, its semi-minor axis

START_TEST(the_pole_and_the_equator_lie_on_the_axes)
{
    Geodetic origin = {0, 0, 0};
    assert_near(geodesy_offset(origin, PI / 2, 0), ((Vec3){0, MINOR, -MAJOR}), 1e-6);
    assert_near(geodesy_offset(origin, 0, PI / 2), ((Vec3){MAJOR, 0, -MAJOR}), 1e-6);
}
END_TEST

START_TEST(small_steps_follow_the_radii_of_curvature)
{
    const double step = 1e-6; // rad, about 6 m
    Random *random = random_create(1, "geodesy", 0);
    for (int i = 0; i < 1000; i++) {
        Geodetic at;
        at.latitude = random_uniform(random, -1.5, 1.5);
        at.longitude = random_uniform(random, -PI, PI);
        at.altitude = random_uniform(random, -400, 5000);
        double scale = hypot(MAJOR * cos(at.latitude), MINOR * sin(at.latitude));
        double meridian = square(MAJOR * MINOR) / pow(scale, 3) + at.altitude;
        double parallel = (square(MAJOR) / scale + at.altitude) * cos(at.latitude);
        assert_near(geodesy_offset(at, at.latitude + step, at.longitude),
                    ((Vec3){0, meridian * step, 0}), 1e-5);
        assert_near(geodesy_offset(at, at.latitude, at.longitude + step),
                    ((Vec3){parallel * step, 0, 0}), 1e-5);
    }
    random_destroy(random);
}
END_TEST

START_TEST(the_date_line_is_no_edge)
{
    Geodetic origin = {0, radians(179.999), 0};
    ck_assert_double_eq_tol(geodesy_offset(origin, 0, radians(-179.999)).x,
                            MAJOR * sin(radians(0.002)), 1e-6);
}
END_TEST

SUITE("geodesy", the_pole_and_the_equator_lie_on_the_axes,
      small_steps_follow_the_radii_of_curvature, the_date_line_is_no_edge)
