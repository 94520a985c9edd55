#include "agent/claim.h"

static void switch_plans(Claim *claim)
{
    plan_free(&claim->flying);
    claim->flying = claim->proposal.plan;
    claim->serial = claim->proposal.serial;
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
    if (claim->pending && verdict.serial == claim->proposal.serial) {
        if (verdict.accepted && now <= claim->deadline)
            switch_plans(claim);
        else
            drop_proposal(claim);
    }

    // Every acceptance is answered, a late or repeated one too, so that the ledger can let go.
    *confirmation = (Confirmation){verdict.serial, verdict.serial == claim->serial};
    return verdict.accepted;
}

bool claim_expire(Claim *claim, double now, Confirmation *confirmation)
{
    if (!claim->pending || now <= claim->deadline)
        return false;
    drop_proposal(claim);
    *confirmation = (Confirmation){claim->proposal.serial, false};
    return true;
}

void claim_free(Claim *claim)
{
    plan_free(&claim->flying);
    plan_free(&claim->proposal.plan);
    *claim = (Claim){0};
}
