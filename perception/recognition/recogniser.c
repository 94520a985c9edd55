#include "perception/recognition/recogniser.h"

struct Recogniser {
    const PerceptionBriefing *briefing;
};

Recogniser *recogniser_create(const PerceptionBriefing *briefing)
{
    Recogniser *recogniser = memory_allocate(1, sizeof *recogniser);
    recogniser->briefing = briefing;
    return recogniser;
}

void recogniser_destroy(Recogniser *recogniser)
{
    free(recogniser);
}

void recogniser_reserve(Recogniser *recogniser, Reservation *reservation)
{
    (void)recogniser, (void)reservation;
}

void recogniser_release(Recogniser *recogniser, int vehicle, int serial)
{
    (void)recogniser, (void)vehicle, (void)serial;
}

void recogniser_sift(Recogniser *recogniser, Glimpse *glimpse)
{
    (void)recogniser, (void)glimpse;
}
