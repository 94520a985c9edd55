#include "agent/contact/outbox.h"

#include "core/fleet/errands.h"

void outbox_add(Outbox *outbox, Report report)
{
    report.number = outbox->heard + outbox->reports.count + 1;
    ARRAY_PUSH(&outbox->reports, report);
}

bool outbox_is_due(const Outbox *outbox)
{
    return outbox->sent < outbox->heard + outbox->reports.count;
}

bool outbox_send(Outbox *outbox, Port *port, Error *error)
{
    ARRAY_EACH (const Report, report, &outbox->reports) {
        if (report->number <= outbox->sent)
            continue;
        if (!port_send(port, &(Message){MESSAGE_REPORT, .report = *report}, error))
            return false;
        outbox->sent = report->number;
    }
    return true;
}

void outbox_settle(Outbox *outbox, int heard, Task *task)
{
    int kept = 0;
    ARRAY_EACH (const Report, report, &outbox->reports) {
        if (report->number <= heard) {
            free(report->text);
            continue;
        }
        errands_cross_off(&task->errands, report->target);
        outbox->reports.items[kept++] = *report;
    }
    outbox->reports.count = kept;
    outbox->heard = heard > outbox->heard ? heard : outbox->heard;
    outbox->sent = heard > outbox->sent ? heard : outbox->sent;
}

void outbox_free(Outbox *outbox)
{
    ARRAY_EACH (Report, report, &outbox->reports)
        free(report->text);
    ARRAY_FREE(&outbox->reports);
}
