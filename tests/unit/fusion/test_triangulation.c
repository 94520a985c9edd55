// Ray least squares: its answer, its covariance and its refusals.
#include "perception/fusion/filter/triangulation.h"
#include "tests/support/fusion/verdict.h"
#include "tests/support/suite.h"

static const Vec3 POINT = {30, 1000, 80};

static Bearing ray_from(int sensor, Vec3 origin, Random *random)
{
    Bearing ray = {.sensor = sensor, .sigma = radians(0.1), .position_sigma = 1};
    Vec3 direction = vec3_unit(vec3_sub(POINT, origin));
    ray.direction = vec3_unit(vec3_add(direction, stage_noise(random, ray.sigma)));
    ray.origin = vec3_add(origin, stage_noise(random, ray.position_sigma));
    return ray;
}

static bool locate(const Bearing *rays, int count, Sheaf sheaf, Estimate *estimate)
{
    gsl_set_error_handler_off();
    sheaf.speed = sheaf.drift = 1;
    for (sheaf.count = 0; sheaf.count < count; sheaf.count++)
        sheaf.rays[sheaf.count] = &rays[sheaf.count];
    Triangulation result = {0};
    bool found = triangulate(&sheaf, &result);
    estimate->position = triangulation_position(&result, 0);
    for (int i = 0, k = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            estimate->covariance[k++] = result.covariance[i][j];
    return found;
}

// The mean NEES of the fixes that two sensors give in 1,000 tries, and how many there were.
static double mean_nees(double baseline, int *fixes)
{
    Random *random = random_create(1, "rays", 0);
    double sum = 0;
    *fixes = 0;
    for (int i = 0; i < 1000; i++) {
        Bearing rays[2];
        for (int k = 0; k < 2; k++)
            rays[k] = ray_from(k, (Vec3){k * baseline, 0, 0}, random);
        Estimate estimate;
        if (locate(rays, 2, (Sheaf){0}, &estimate)) {
            sum += verdict_nees(&estimate, POINT);
            ++*fixes;
        }
    }
    random_destroy(random);
    return sum / *fixes;
}

START_TEST(the_covariance_is_true)
{
    for (int baseline = 50; baseline < 2000; baseline *= 3) {
        int fixes;
        ck_assert_double_eq_tol(mean_nees(baseline, &fixes), 3, 0.3);
        ck_assert_int_ge(fixes, 990);
    }
}
END_TEST

START_TEST(rays_that_are_nearly_parallel_give_no_fix)
{
    for (int baseline = 0; baseline <= 4; baseline += 2) {
        int fixes;
        mean_nees(baseline, &fixes);
        ck_assert_int_eq(fixes, 0);
    }
}
END_TEST

START_TEST(a_stray_ray_is_left_out_or_refused)
{
    Random *random = random_create(2, "rays", 0);
    Bearing rays[6];
    for (int i = 0; i < 6; i++)
        rays[i] = ray_from(i, (Vec3){200.0 * i - 500, 0, 0}, random);
    rays[2].direction = vec3_unit(vec3_add(rays[2].direction, (Vec3){0, 0, 0.1}));
    Estimate estimate;
    ck_assert(!locate(rays, 6, (Sheaf){0}, &estimate));
    ck_assert(locate(rays, 6, (Sheaf){.outliers = 1}, &estimate));
    assert_near(estimate.position, POINT, 6);
    random_destroy(random);
}
END_TEST

START_TEST(one_ray_meets_a_surface_ahead_but_not_behind)
{
    Random *random = random_create(3, "rays", 0);
    Bearing ray = ray_from(0, (Vec3){0, 800, 300}, random);
    Estimate estimate;
    ck_assert(!locate(&ray, 1, (Sheaf){0}, &estimate));
    ck_assert(!locate(&ray, 1, (Sheaf){.surface = {true, 400, 0}}, &estimate));
    ck_assert(locate(&ray, 1, (Sheaf){.surface = {true, POINT.z, 0}}, &estimate));
    assert_near(estimate.position, POINT, 5);
    random_destroy(random);
}
END_TEST

SUITE("triangulation", the_covariance_is_true, rays_that_are_nearly_parallel_give_no_fix,
      a_stray_ray_is_left_out_or_refused, one_ray_meets_a_surface_ahead_but_not_behind)
