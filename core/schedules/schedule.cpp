#include "core/schedules/schedule.h"

namespace crescendo {

ScheduleKind constantSchedule();
ScheduleKind linearSchedule();
ScheduleKind exponentialSchedule();
ScheduleKind recurrenceSchedule();
ScheduleKind errorBoundSchedule();
ScheduleKind normTestSchedule();
ScheduleKind innerProductSchedule();
ScheduleKind formulaSchedule();
ScheduleKind pointsSchedule();

namespace {

bool mayBeZero(std::string_view key) {
    return key == "resample";
}

std::vector<ScheduleKind> withKindKeys(std::vector<ScheduleKind> kinds) {
    for (ScheduleKind& kind : kinds) {
        kind.parameters.insert(
            kind.parameters.begin(),
            {.key = "kind", .title = "Schedule", .kind = Kind::Choice, .words = {kind.name}});
        kind.example.set("kind", kind.name);
    }
    return kinds;
}

} // namespace

const std::vector<ScheduleKind>& scheduleKinds() {
    static const std::vector<ScheduleKind> kinds =
        withKindKeys({constantSchedule(), linearSchedule(), exponentialSchedule(), recurrenceSchedule(),
                      errorBoundSchedule(), normTestSchedule(), innerProductSchedule(), formulaSchedule(),
                      pointsSchedule()});
    return kinds;
}

const ScheduleKind* findScheduleKind(std::string_view name) {
    const auto found = std::ranges::find(scheduleKinds(), name, &ScheduleKind::name);
    return found == scheduleKinds().end() ? nullptr : &*found;
}

Options scheduleOptions(const Options& owner, std::string_view key) {
    const Settings& settings = owner.value(key).table();
    const Place place = owner.place().inside(key);
    Parameter anyKind{.kind = Kind::Choice};
    for (const ScheduleKind& kind : scheduleKinds()) {
        anyKind.words.push_back(kind.name);
    }
    if (const std::string fault = anyKind.fault(settings["kind"]); !fault.empty()) {
        throw SettingError(place.inside("kind"), settings["kind"], fault);
    }
    Options options(settings, findScheduleKind(settings["kind"].text())->parameters, place,
                    owner.constants());
    if (!mayBeZero(key) && options.declares("size") && options.value("size").isNumber() &&
        options.number("size") < 1) {
        options.refuse("size", "must be at least 1");
    }
    return options;
}

std::unique_ptr<Schedule> makeSchedule(const Options& owner, std::string_view key, std::size_t rows) {
    const Options options = scheduleOptions(owner, key);
    const ScheduleKind& kind = *findScheduleKind(options.text("kind"));
    if (!kind.growth.key.empty() && options.is(kind.growth.key, "tune")) {
        options.refuse(kind.growth.key, "is found by tuning, so the sizes are not known beforehand");
    }
    return kind.make({options, rows, mayBeZero(key)});
}

std::unique_ptr<Schedule> scheduleIfAny(const Options& owner, std::string_view key, std::size_t rows) {
    return owner.declares(key) && !owner.value(key).empty() ? makeSchedule(owner, key, rows) : nullptr;
}

} // namespace crescendo
