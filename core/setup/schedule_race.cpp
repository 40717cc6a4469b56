#include "core/setup/schedule_race.h"

#include "core/methods/catalogue.h"
#include "core/support/text.h"

#include <array>

namespace crescendo {
namespace {

constexpr std::array shapeNames{"constant batch", "all rows", "linear growth", "exponential growth",
                                "drawn by hand"};

Value pointList(const std::vector<SchedulePoint>& points) {
    constexpr int digits = 3;
    Value::List list;
    double previous = -1;
    for (const SchedulePoint& point : points) {
        if (const double passes = roundedTo(point.passes, digits); passes > previous) {
            list.emplace_back(Value::List{passes, std::max(1.0, std::round(point.rows))});
            previous = passes;
        }
    }
    return list;
}

Settings withScheduleThrough(Settings run, const std::vector<SchedulePoint>& points) {
    run.set("schedule", Settings{{"kind", "points"}, {"by", "passes"}, {"points", pointList(points)}});
    // The schedule gives all sizes itself.
    for (const char* key : {"start", "initial", "resample"}) {
        run.remove(key);
    }
    return run;
}

/// Without the kind of its schedule, which the paper's names for EGR have.
std::string plainTitleOf(Settings run) {
    run.set("schedule", Settings{{"kind", "points"}});
    return titleOf(run).text;
}

/// What its label has in front of the name of a shape, if it is such a label.
std::optional<std::string> stemOfLabel(const Settings& run) {
    const std::string label = run["label"].toPlainText();
    for (const std::string shape : shapeNames) {
        if (label.ends_with(" (" + shape + ")")) {
            return label.substr(0, label.size() - shape.size() - 3);
        }
    }
    return std::nullopt;
}

/// The label of a run with a schedule may tell of that schedule, so it is not used.
std::string stemFor(const Settings& run) {
    if (!takesSchedule(run) && run.contains("label")) {
        return run["label"].text();
    }
    return stemOfLabel(run).value_or(plainTitleOf(run));
}

/// With the settings that its relative takes too.
Settings inScheduledForm(const Settings& run) {
    if (takesSchedule(run)) {
        return run;
    }
    const Method& relative = *findMethod(methodOf(run).growth.otherForm);
    Settings form;
    for (const auto& [key, value] : run.entries()) {
        const Parameter* parameter = findParameter(relative.parameters, key);
        if (parameter != nullptr && parameter->fault(value).empty()) {
            form.set(key, value);
        }
    }
    form.set("method", relative.name);
    return form;
}

} // namespace

std::vector<SchedulePoint> pointsByPassesOf(const Settings& run) {
    const Value& schedule = run["schedule"];
    if (!schedule.isTable() || schedule.table()["by"] != Value("passes")) {
        return {};
    }
    std::vector<SchedulePoint> points;
    for (const Value& point : schedule.table()["points"].list()) {
        if (!point.list()[0].isNumber()) {
            return {}; // A sweep over several schedules.
        }
        points.push_back({point.list()[0].number(), point.list()[1].number()});
    }
    return points;
}

Settings withPointsMoved(Settings run, const std::vector<SchedulePoint>& points) {
    Settings schedule = run["schedule"].table();
    schedule.set("points", pointList(points));
    run.set("schedule", schedule);
    return run;
}

Settings withScheduleDrawn(Settings run, std::vector<SchedulePoint> stroke) {
    constexpr int pieces = 6;
    std::ranges::stable_sort(stroke, {}, &SchedulePoint::passes);
    std::vector<SchedulePoint> points;
    for (int piece = 0; piece <= pieces; ++piece) {
        const double passes = std::lerp(stroke.front().passes, stroke.back().passes, real(piece) / pieces);
        points.push_back(std::ranges::min(
            stroke, {}, [&](const SchedulePoint& point) { return std::abs(point.passes - passes); }));
    }
    if (!run.contains("label") || stemOfLabel(run)) {
        run.set("label", stemFor(run) + " (" + shapeNames.back() + ")");
    }
    return withScheduleThrough(std::move(run), points);
}

bool takesSchedule(const Settings& run) {
    const Method* method = findMethod(run["method"].toPlainText());
    return method != nullptr && findParameter(method->parameters, "schedule") != nullptr;
}

bool canRaceSchedules(const Settings& run) {
    return takesSchedule(run) || !methodOf(run).growth.otherForm.empty();
}

std::vector<Settings> scheduleRaceFor(const Settings& run, std::size_t rows, double passes) {
    const Settings form = withStepTuned(inScheduledForm(run));
    const auto named = [&](const char* shape, const std::vector<SchedulePoint>& points) {
        Settings variant = withScheduleThrough(form, points);
        variant.set("label", stemFor(run) + " (" + shape + ")");
        return variant;
    };
    // Small batches start as those of the standard race do, and end with ten updates in a pass. A sample
    // starts at a 64th of the rows, and has them all for the second half of the budget. Each races its usual
    // fixed form.
    const bool staysSmall = methodOf(form).growth.keepsBatchesSmall;
    const double fraction = std::max(1.0, std::floor(real(rows) / 64));
    SchedulePoint first{0, fraction};
    SchedulePoint last{passes / 2, real(rows)};
    Settings fixed = named(shapeNames[1], {{0, last.rows}});
    if (staysSmall) {
        constexpr double usualBatch = 16;
        first.rows = std::min(fraction, usualBatch);
        last = {passes, std::max(real(rows) / 10, 2 * first.rows)};
        fixed = named(shapeNames[0], {first});
    }
    Settings linear = named(shapeNames[2], {first, last});
    Settings schedule = linear["schedule"].table();
    schedule.set("between", "linear");
    linear.set("schedule", schedule);
    return {fixed, linear, named(shapeNames[3], {first, last})};
}

} // namespace crescendo
