// The `orders` of summary.json: what operators had the fleet do.
#include "coordinator/results/formats.h"
#include "coordinator/results/results.h"
#include "coordinator/results/tidy.h"
#include "coordinator/scenario/addition.h"

json_t *orders_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *list = json_array();
    ARRAY_EACH (const Instruction, order, &outcome->orders) {
        json_t *item =
            json_pack("{soss}", "time", tidy_number(order->time), "order", order_name(order->kind));
        if (order->kind == ORDER_ADD_TARGET) {
            json_object_set_new(item, "yaml", json_string(order->text));
        } else {
            json_object_set_new(item, "vehicle", tidy_vehicle(scenario, order->vehicle));
            json_object_set_new(item, "heard", tidy_number(order->heard));
        }
        json_array_append_new(list, item);
    }
    return list;
}

bool results_read_additions(Scenario *scenario, const char *path, Error *error)
{
    // Whatever else is wrong with the summary is for `results_read` to say.
    char *file = text_format("%s/" SUMMARY_FILE, path);
    json_t *summary = json_load_file(file, 0, NULL);
    const json_t *orders = json_object_get(summary, "orders");
    bool good = true;
    for (size_t i = 0; good && i < json_array_size(orders); i++) {
        const json_t *item = json_array_get(orders, i);
        const char *text = json_string_value(json_object_get(item, "yaml"));
        double time = json_number_value(json_object_get(item, "time"));
        good = !text || addition_insert(scenario, text, scenario->targets.count, time, error) ||
               FAIL_WITHIN(error, "%s: orders[%zu]", file, i);
    }
    json_decref(summary);
    free(file);
    return good;
}
