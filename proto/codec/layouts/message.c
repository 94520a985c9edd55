// The layouts of message.proto.
#include "proto/codec/layouts.h"

#include "proto/codec/layouts/fields.h"

static const Layout briefing = {
    FIELDS(Briefing, NUMBER(Briefing, index, VEHICLE), PLAIN(Briefing, seed),
           STRUCT(Briefing, vehicle, layout_vehicle),
           STRUCT(Briefing, conditions, layout_conditions), NUMBER(Briefing, time_tolerance, LIMIT),
           STRUCT(Briefing, world, layout_world), STRUCTS(Briefing, targets, layout_target)),
};

static const Layout perception_briefing = {
    FIELDS(PerceptionBriefing, NUMBER(PerceptionBriefing, index, VEHICLE),
           STRUCTS(PerceptionBriefing, cameras, layout_camera),
           STRUCT(PerceptionBriefing, conditions, layout_conditions),
           STRUCT(PerceptionBriefing, world, layout_world),
           NUMBER(PerceptionBriefing, fleet_size, POSITIVE)),
};

static const Layout setup = {
    FIELDS(Setup, PLAIN(Setup, seed), STRUCTS(Setup, vehicles, layout_vehicle),
           STRUCT(Setup, world, layout_world), STRUCT(Setup, truth, layout_truth),
           NUMBER(Setup, interval, POSITIVE)),
};

static const Layout assignment = {
    FIELDS(Assignment, STRUCT(Assignment, task, layout_task), PLAIN(Assignment, probe),
           NUMBER(Assignment, number, SIZE), NUMBER(Assignment, reports, SIZE)),
};

static const Layout proposal = {
    FIELDS(Proposal, NUMBER(Proposal, serial, SIZE), NUMBER(Proposal, basis, SIZE),
           NUMBER(Proposal, switch_time, FINITE), NUMBER(Proposal, margin, SIZE),
           PLAIN(Proposal, emergency), STRUCT(Proposal, plan, layout_plan)),
};

static const Layout refusal = {
    FIELDS(Refusal, PLAIN(Refusal, reason), NUMBER(Refusal, earliest, OPTIONAL),
           NUMBER(Refusal, target, TARGET_OR_NONE), PLAIN(Refusal, crowded),
           NUMBER(Refusal, offer, SIZE)),
};

static const Layout verdict = {
    FIELDS(Verdict, NUMBER(Verdict, serial, SIZE), PLAIN(Verdict, accepted),
           NUMBER(Verdict, blocker, VEHICLE_OR_NONE)),
};

static const Layout confirmation = {
    FIELDS(Confirmation, NUMBER(Confirmation, serial, SIZE), PLAIN(Confirmation, switched)),
};

static const Layout reserved = {
    FIELDS(Reserved, NUMBER(Reserved, version, SIZE),
           STRUCT(Reserved, reservation, layout_reservation)),
};

static const Layout released = {
    FIELDS(Released, NUMBER(Released, version, SIZE), NUMBER(Released, vehicle, VEHICLE),
           NUMBER(Released, serial, POSITIVE)),
};

static const Layout hazard_notice = {
    FIELDS(HazardNotice, STRUCT(HazardNotice, hazard, layout_hazard)),
};

static const Layout target_notice = {
    FIELDS(TargetNotice, STRUCT(TargetNotice, target, layout_target),
           NUMBER(TargetNotice, index, TARGET)),
};

static const Layout withdrawal = {
    FIELDS(Withdrawal, NUMBER(Withdrawal, target, TARGET)),
};

static const Layout samples = {
    FIELDS(Samples, NUMBER(Samples, vehicle, VEHICLE), STRUCTS(Samples, flight, layout_sample)),
};

// These are nothing but an array, which is their one field.
static const Layout sightings = {
    FIELDS(SightingArray, {"sightings", 0, sizeof(SightingArray), .layout = &layout_sighting,
                           .storage = STORAGE_ARRAY}),
};

static const Layout track_reports = {
    FIELDS(TrackReportArray, {"reports", 0, sizeof(TrackReportArray),
                              .layout = &layout_track_report, .storage = STORAGE_ARRAY}),
};

static const Layout intruders = {
    FIELDS(IntruderArray, {"intruders", 0, sizeof(IntruderArray), .layout = &layout_intruder,
                           .storage = STORAGE_ARRAY}),
};

static const Layout nothing = {0};

const Layout *layout_of(MessageKind kind)
{
    static const Layout *const layouts[MESSAGE_KIND_COUNT] = {
        [MESSAGE_BRIEFING] = &briefing,
        [MESSAGE_PERCEPTION_BRIEFING] = &perception_briefing,
        [MESSAGE_SETUP] = &setup,
        [MESSAGE_ASSIGNMENT] = &assignment,
        [MESSAGE_PROPOSAL] = &proposal,
        [MESSAGE_REFUSAL] = &refusal,
        [MESSAGE_VERDICT] = &verdict,
        [MESSAGE_CONFIRMATION] = &confirmation,
        [MESSAGE_RESERVED] = &reserved,
        [MESSAGE_RELEASED] = &released,
        [MESSAGE_HAZARD_NOTICE] = &hazard_notice,
        [MESSAGE_REPORT] = &layout_report,
        [MESSAGE_LAUNCH] = &nothing,
        [MESSAGE_STOP] = &nothing,
        [MESSAGE_FRAME] = &layout_frame,
        [MESSAGE_SIGHTINGS] = &sightings,
        [MESSAGE_TRACK_REPORTS] = &track_reports,
        [MESSAGE_SAMPLES] = &samples,
        [MESSAGE_INCIDENT] = &layout_incident,
        [MESSAGE_TARGET_NOTICE] = &target_notice,
        [MESSAGE_WITHDRAWAL] = &withdrawal,
        [MESSAGE_INTRUDERS] = &intruders,
        [MESSAGE_WATCH_ORDER] = &layout_watch_order,
        [MESSAGE_SUBJECT] = &layout_subject,
        [MESSAGE_GREETING] = &layout_greeting,
        [MESSAGE_RECAP] = &layout_recap,
        [MESSAGE_NOTE] = &layout_note,
        [MESSAGE_INQUIRY] = &nothing,
        [MESSAGE_OVERVIEW] = &layout_overview,
        [MESSAGE_ORDER] = &layout_order,
        [MESSAGE_RULING] = &layout_ruling,
        [MESSAGE_DIRECTIVE] = &layout_directive,
    };
    return layouts[kind];
}
