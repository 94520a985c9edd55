// Interacting multiple models: a filter for each regime, and the probability of each.
#pragma once

#include "perception/fusion/filter/regime.h"
#include "perception/fusion/filter/triangulation.h"

typedef struct Imm {
    double time;    // s
    double mixed;   // s, when the models last interacted
    bool informed;  // by a bearing since then
    double agility; // scales the noise, so that the models come to lie either side of the truth
    double weights[REGIMES]; // they sum to one
    Belief beliefs[REGIMES];
} Imm;

/// An observation compared with every model.
typedef struct Comparison {
    Innovation innovations[REGIMES];
    double surprise; // the least
    double density;  // 1/sr, of the mixture
} Comparison;

/// Starts from a triangulation, with no drift states.
void imm_start(Imm *imm, const Triangulation *start);

/// How many states each model has.
static inline int imm_size(const Imm *imm)
{
    return imm->beliefs[0].size;
}

/// Copies the first `size` states of every model.
void imm_copy(Imm *copy, const Imm *imm, int size);

/// Carries the models forward to `time`.
void imm_predict(Imm *imm, const Surface *surface, double time);

/// Does `belief_fade` in every model.
void imm_fade(Imm *imm, int first, double kept);

/// Compares an observation with the models as they are.
void imm_compare(const Imm *imm, const Observation *observation, Comparison *comparison);

/// Takes in an observation that has just been compared, and found to have some density.
void imm_update(Imm *imm, const Observation *observation, const Comparison *comparison);

/// The mean of three states, from `first`.
Vec3 imm_vector(const Imm *imm, int first);

/// The covariance of the position, with the models' disagreement: xx, xy, xz, yy, yz, zz.
void imm_covariance(const Imm *imm, double covariance[6]);

/// The trace of that.
double imm_variance(const Imm *imm);
