// The rules of the ledger protocol. docs/ledger.md says what each is for.
//
// The code marks the place of each with KEEPS, which is always true in the programs. A test builds
// the same code with one rule after another switched off, and must see each of them missed.
#pragma once

typedef enum ProtocolRule {
    // The ledger's.
    CHECK_WHAT_IS_NEWER,
    DISTRUST_A_FUTURE_BASIS,
    KEEP_THE_OLD,
    RELEASE_ONLY_OLDER,
    JUDGE_ONCE,
    REMEMBER_WITHDRAWALS,
    ENTER_EMERGENCIES,
    ENTER_LATE_EMERGENCIES,
    DROP_PAST_EMERGENCIES,
    ENTER_WHAT_IS_FLOWN,
    RELEASE_WHAT_IS_DISOWNED,
    SPARE_LATER_PROPOSALS,

    // The claim's.
    AWAIT_ACCEPTANCE,
    MATCH_THE_SERIAL,
    SWITCH_IN_TIME,
    CONFIRM_TRUTHFULLY,
    DROP_THE_WITHDRAWN,
    NEVER_REUSE_A_SERIAL,

    // The picture's.
    STOP_AT_A_GAP,
    TAKE_A_RECAP_WHOLE,

    // The order in which the programs do things.
    CLEAR_THE_PICTURE,
    COMMIT_BEFORE_ANSWERING,
    REMEMBER_BEFORE_SENDING,
    WITHDRAW_BEFORE_GREETING,

    PROTOCOL_RULE_COUNT,
} ProtocolRule;

#ifndef KEEPS
#define KEEPS(rule) true
#endif
