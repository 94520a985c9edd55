#include "agent/claim.h"

#include "proto/protocol.h"

static void switch_plans(Claim *claim)
{
    plan_free(&claim->flying);
    claim->flying = claim->proposal.plan;
    claim->serial = claim->proposal.serial;
    claim->margin = claim->proposal.margin;
    claim->proposal.plan = (Plan){0};
    claim->pending = false;
}

static void drop_proposal(Claim *claim)
{
    plan_free(&claim->proposal.plan);
    claim->pending = false;
}

Message claim_propose(Claim *claim, Proposal proposal, double deadline)
{
    drop_proposal(claim);
    proposal.serial = claim->proposal.serial + 1;
    claim->proposal = proposal;
    claim->pending = true;
    claim->deadline = deadline;
    if (proposal.emergency)
        switch_plans(claim);
    return (Message){.kind = MESSAGE_PROPOSAL, .proposal = proposal};
}

bool claim_hear(Claim *claim, Verdict verdict, double now, Confirmation *confirmation)
{
    if (claim->pending && (verdict.serial == claim->proposal.serial || !KEEPS(MATCH_THE_SERIAL))) {
        bool accepted = verdict.accepted || !KEEPS(AWAIT_ACCEPTANCE);
        if (accepted && (now <= claim->deadline || !KEEPS(SWITCH_IN_TIME)))
            switch_plans(claim);
        else
            drop_proposal(claim);
    }

    // Every acceptance is answered, a late or repeated one too, so that the ledger can let go.
    bool switched = verdict.serial == claim->serial || !KEEPS(CONFIRM_TRUTHFULLY);
    *confirmation = (Confirmation){verdict.serial, switched};
    return verdict.accepted;
}

bool claim_expire(Claim *claim, double now, Confirmation *confirmation)
{
    if (!claim->pending || now <= claim->deadline)
        return false;
    if (KEEPS(DROP_THE_WITHDRAWN))
        drop_proposal(claim);
    *confirmation = (Confirmation){claim->proposal.serial, false};
    return true;
}

void claim_resume(Claim *claim, Flown *flown, int proposed)
{
    claim_free(claim);
    claim->flying = flown->plan;
    flown->plan = (Plan){0};
    claim->serial = flown->serial;
    claim->margin = flown->margin;
    bool later = proposed > flown->serial && KEEPS(NEVER_REUSE_A_SERIAL);
    claim->proposal.serial = later ? proposed : flown->serial;
}

void claim_free(Claim *claim)
{
    plan_free(&claim->flying);
    plan_free(&claim->proposal.plan);
    *claim = (Claim){0};
}
