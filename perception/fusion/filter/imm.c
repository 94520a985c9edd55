#include "perception/fusion/filter/imm.h"

#include <string.h>

#define MIXING_STEP 0.095 // s; regimes last far longer, so mixing more often gains nothing
#define LONGEST_STEP 0.5  // s
#define FIRST_PUSH 3.0    // m/s^2, the sigma of a new object's acceleration
#define ADAPTATION 1.2    // 1/s, the fastest change in the log of the agility
#define LEAST_AGILITY 0.03
#define MOST_AGILITY 300.0
#define LEAST_WEIGHT 1e-12

void imm_start(Imm *imm, const Triangulation *start)
{
    imm->time = imm->mixed = start->time;
    imm->agility = 1;
    imm->informed = false;
    for (int m = 0; m < REGIMES; m++) {
        Belief *belief = &imm->beliefs[m];
        *belief = (Belief){.size = MOTION_STATES};
        memcpy(belief->mean, start->mean, sizeof start->mean);
        for (int i = 0; i < TRIANGULATED; i++)
            memcpy(belief->covariance[i], start->covariance[i], sizeof start->covariance[i]);
        for (int i = STATE_ACCELERATION; i < STATE_ACCELERATION + 3; i++)
            belief->covariance[i][i] = square(FIRST_PUSH);
        imm->weights[m] = regimes[m].share;
    }
}

void imm_copy(Imm *copy, const Imm *imm, int size)
{
    memcpy(copy, imm, offsetof(Imm, beliefs));
    for (int m = 0; m < REGIMES; m++)
        belief_copy(&copy->beliefs[m], &imm->beliefs[m], size);
}

// The next regime does not depend on the last. So all that leaves the models forms one pool,
// and mixing takes two blends for each model, not one for each pair.
static void mix(Imm *imm, double elapsed)
{
    Belief pool;
    belief_copy(&pool, &imm->beliefs[0], imm_size(imm));
    double pooled = 0;
    for (int m = 0; m < REGIMES; m++) {
        double leaving = imm->weights[m] * elapsed / (elapsed + regimes[m].duration);
        imm->weights[m] -= leaving;
        pooled += leaving;
        if (m > 0)
            belief_blend(&pool, &imm->beliefs[m], leaving / pooled);
    }
    for (int m = 0; m < REGIMES; m++) {
        double arriving = pooled * regimes[m].share;
        imm->weights[m] += arriving;
        belief_blend(&imm->beliefs[m], &pool, arriving / imm->weights[m]);
    }
}

// Moves the agility towards the models that fit. With no bearing there is nothing to learn from.
static void adapt(Imm *imm, double elapsed)
{
    double lean = 0;
    for (int m = 0; m < REGIMES && imm->informed; m++)
        lean += imm->weights[m] * regimes[m].lean;
    imm->agility =
        clamp(imm->agility * exp(ADAPTATION * lean * elapsed), LEAST_AGILITY, MOST_AGILITY);
    imm->informed = false;
}

void imm_predict(Imm *imm, const Surface *surface, double time)
{
    if (time <= imm->time)
        return;
    int steps = (int)ceil((time - imm->time) / LONGEST_STEP);
    double step = (time - imm->time) / steps;
    for (int left = steps - 1; left >= 0; left--) {
        imm->time = time - left * step;
        if (imm->time - imm->mixed >= MIXING_STEP) {
            adapt(imm, imm->time - imm->mixed);
            mix(imm, imm->time - imm->mixed);
            imm->mixed = imm->time;
        }
        for (int m = 0; m < REGIMES; m++)
            regime_predict(&regimes[m], surface, imm->agility, step, &imm->beliefs[m]);
    }
}

void imm_fade(Imm *imm, int first, double kept)
{
    for (int m = 0; m < REGIMES; m++)
        belief_fade(&imm->beliefs[m], first, kept);
}

void imm_compare(const Imm *imm, const Observation *observation, Comparison *comparison)
{
    comparison->surprise = INFINITY;
    comparison->density = 0;
    for (int m = 0; m < REGIMES; m++) {
        Innovation *innovation = &comparison->innovations[m];
        *innovation = belief_compare(&imm->beliefs[m], observation);
        comparison->surprise = least(comparison->surprise, innovation->surprise);
        comparison->density += imm->weights[m] * innovation->density;
    }
}

void imm_update(Imm *imm, const Observation *observation, const Comparison *comparison)
{
    imm->informed = true;
    for (int m = 0; m < REGIMES; m++) {
        const Innovation *innovation = &comparison->innovations[m];
        belief_update(&imm->beliefs[m], observation, innovation);
        imm->weights[m] =
            greatest(imm->weights[m] * innovation->density / comparison->density, LEAST_WEIGHT);
    }
}

Vec3 imm_vector(const Imm *imm, int first)
{
    // Sum differences, so that coordinates far from the origin lose nothing to rounding.
    Vec3 base = belief_vector(&imm->beliefs[0], first), sum = base;
    for (int m = 1; m < REGIMES; m++)
        sum = vec3_add_scaled(sum, imm->weights[m],
                              vec3_sub(belief_vector(&imm->beliefs[m], first), base));
    return sum;
}

void imm_covariance(const Imm *imm, double covariance[6])
{
    Vec3 mean = imm_vector(imm, STATE_POSITION);
    memset(covariance, 0, 6 * sizeof *covariance);
    for (int m = 0; m < REGIMES; m++) {
        const Belief *belief = &imm->beliefs[m];
        double gap[3] = {belief->mean[0] - mean.x, belief->mean[1] - mean.y,
                         belief->mean[2] - mean.z};
        for (int i = 0, k = 0; i < 3; i++)
            for (int j = i; j < 3; j++)
                covariance[k++] += imm->weights[m] * (belief->covariance[i][j] + gap[i] * gap[j]);
    }
}

double imm_variance(const Imm *imm)
{
    double covariance[6];
    imm_covariance(imm, covariance);
    return covariance[0] + covariance[3] + covariance[5];
}
