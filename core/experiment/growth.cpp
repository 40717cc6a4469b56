#include "core/experiment/growth.h"

#include "core/methods/catalogue.h"
#include "core/schedules/schedule.h"
#include "core/support/text.h"

#include <utility>

namespace crescendo {
namespace {

/// Empty if the method has none.
Settings scheduleOf(const Settings& run) {
    const Options options = runOptions(run, {});
    return options.declares("schedule") && options.value("schedule").isTable()
               ? options.value("schedule").table()
               : Settings();
}

} // namespace

Growth growthOf(const Settings& run) {
    const Settings schedule = scheduleOf(run);
    const ScheduleKind* kind = findScheduleKind(schedule["kind"].toPlainText());
    if (kind == nullptr || kind->growth.key.empty()) {
        return {};
    }
    const std::string& key = kind->growth.key;
    const Value value = Options(schedule, kind->parameters, {}).value(key);
    const bool spansDecades = kind->growth.usual <= 0.01;
    return value.isNumber() ? Growth{key, value.number(), spansDecades} : Growth();
}

bool isGrowing(const Settings& run) {
    const Method& method = methodOf(run);
    const Settings schedule = scheduleOf(run);
    if (schedule.entries().empty()) {
        return method.family == family::growing;
    }
    const bool isOnePoint = schedule["points"].isList() && schedule["points"].list().size() == 1;
    return method.growth.alwaysAddsRows || !(isOnePoint || schedule["kind"] == Value("constant"));
}

std::vector<Member> withGrowthScaled(const Member& member, int lowest, int highest, int stride) {
    const Growth growth = growthOf(member.settings);
    Settings schedule = scheduleOf(member.settings);
    const ScheduleKind& kind = *findScheduleKind(schedule["kind"].text());
    const Range& range = findParameter(kind.parameters, growth.key)->range;
    std::vector<Member> rates;
    double previous = notANumber;
    for (int doublings = lowest; doublings <= highest; doublings += stride) {
        const double value = roundedTo(kind.growth.scaled(growth.value, std::ldexp(1.0, doublings)), 6);
        if (std::exchange(previous, value) != value && range.contains(value)) {
            schedule.set(growth.key, value);
            Member& next = rates.emplace_back(member.with("schedule", schedule));
            next.detail = growth.key + "=" + formatRounded(value, 6);
        }
    }
    return rates;
}

} // namespace crescendo
