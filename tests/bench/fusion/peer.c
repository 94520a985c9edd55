#include "peer.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>

#define MATRIX(name, numbers, rows, columns)                                                       \
    gsl_matrix name = gsl_matrix_view_array(numbers, rows, columns).matrix

typedef struct Filter {
    double time;              // s
    Vec3 position, velocity;  // m and m/s
    double covariance[6 * 6]; // of those
} Filter;

static void predict(Filter *filter, double time, double wander)
{
    double t = time - filter->time, step[6 * 6] = {0}, carried[6 * 6];
    MATRIX(f, step, 6, 6);
    MATRIX(fp, carried, 6, 6);
    MATRIX(p, filter->covariance, 6, 6);
    gsl_matrix_set_identity(&f);
    for (int i = 0; i < 3; i++)
        gsl_matrix_set(&f, i, i + 3, t);
    gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, &f, &p, 0, &fp);
    gsl_blas_dgemm(CblasNoTrans, CblasTrans, 1, &fp, &f, 0, &p);
    for (int i = 0; i < 3; i++) {
        *gsl_matrix_ptr(&p, i, i) += wander * t * t * t / 3;
        *gsl_matrix_ptr(&p, i, i + 3) += wander * t * t / 2;
        *gsl_matrix_ptr(&p, i + 3, i) += wander * t * t / 2;
        *gsl_matrix_ptr(&p, i + 3, i + 3) += wander * t;
    }
    filter->position = vec3_add_scaled(filter->position, t, filter->velocity);
    filter->time = time;
}

static void update(Filter *filter, const Bearing *bearing)
{
    Vec3 axes[2], offset = vec3_sub(bearing->origin, filter->position);
    bearing_axes(bearing->direction, (Vec3){0}, axes);
    double slopes[] = {axes[0].x, axes[0].y, axes[0].z, 0, 0, 0,
                       axes[1].x, axes[1].y, axes[1].z, 0, 0, 0};
    double variance = bearing_variance(bearing, vec3_length(offset));
    double spread[] = {variance, 0, 0, variance}, shared[6 * 2], gain[6 * 2];
    MATRIX(h, slopes, 2, 6);
    MATRIX(s, spread, 2, 2);
    MATRIX(ph, shared, 6, 2);
    MATRIX(k, gain, 6, 2);
    MATRIX(p, filter->covariance, 6, 6);
    gsl_blas_dgemm(CblasTrans, CblasTrans, 1, &p, &h, 0, &ph);
    gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, &h, &ph, 1, &s);
    gsl_linalg_cholesky_decomp1(&s);
    gsl_linalg_cholesky_invert(&s);
    gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, &ph, &s, 0, &k);
    gsl_blas_dgemm(CblasNoTrans, CblasTrans, -1, &k, &ph, 1, &p);
    for (int i = 0; i < 2; i++) {
        double residual = vec3_dot(axes[i], offset);
        filter->position =
            vec3_add_scaled(filter->position, residual, (Vec3){gain[i], gain[2 + i], gain[4 + i]});
        filter->velocity = vec3_add_scaled(filter->velocity, residual,
                                           (Vec3){gain[6 + i], gain[8 + i], gain[10 + i]});
    }
}

double peer_follow(const Play *play)
{
    Filter *filters = memory_allocate(play->stage.actors, sizeof *filters);
    for (int i = 0; i < play->stage.actors; i++)
        filters[i] = (Filter){.position = play->truth.items[i].position,
                              .velocity = play->truth.items[i].velocity};
    double squared = 0;
    ARRAY_EACH (const Bearing, bearing, &play->bearings) {
        Filter *filter = &filters[bearing->label - 1];
        predict(filter, bearing->time, play->stage.wander);
        update(filter, bearing);
        squared += square(
            vec3_distance(filter->position, play_truth(play, bearing->label - 1, bearing->time)));
    }
    free(filters);
    return sqrt(squared / play->bearings.count);
}
