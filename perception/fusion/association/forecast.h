// What is reported of a contact: its filter's estimate, with the doubts that the filter leaves out.
#pragma once

#include "perception/fusion/association/contact.h"
#include "perception/fusion/fuser.h"

/// The contact as it will be at `time`.
Estimate contact_estimate(const Contact *contact, const Setting *setting, double time);

/// The expected square of an estimate's error, in m^2.
double estimate_variance(const Estimate *estimate);

/// The chi-square of the distance between two estimates.
double estimate_gap(const Estimate *a, const Estimate *b);
