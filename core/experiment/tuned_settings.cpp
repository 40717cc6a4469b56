#include "core/experiment/tuned_settings.h"

#include "core/methods/catalogue.h"
#include "core/schedules/schedule.h"
#include "core/support/text.h"

#include <array>

namespace crescendo {
namespace {

/// How many values lie to each side of the usual one, if one, two or three settings are tuned. Stored results
/// refer to candidates by position, so the values of a grid must not change.
constexpr std::array valuesToEachSide{12, 8, 4};

/// These decide how a run is tuned, ended or shown, and not how well it does.
constexpr std::array untunedKeys{"tune_repeats", "show_best", "line_width", "timeout", "tolerance"};

struct TunedSetting {
    RunKey where;
    Vector values; ///< Rising or falling.
    std::size_t usual = 0;
};

const ScheduleKind* scheduleKindAt(const RunKey& where, const Settings& run) {
    const Parameter* outer = findParameter(methodOf(run).parameters, where.table);
    if (outer == nullptr || outer->kind != Kind::Schedule || !run[where.table].isTable()) {
        return nullptr;
    }
    return findScheduleKind(run[where.table].table()["kind"].toPlainText());
}

bool isToBeTuned(const RunKey& where, const Settings& run) {
    const Value& value = where.valueIn(run);
    if (where.table == "parameters") {
        return isTuningRange(value); // A script may well take the word as text.
    }
    const Parameter* parameter = where.parameterIn(run);
    constexpr std::array numeric{Kind::Integer, Kind::Number, Kind::Formula};
    if (parameter == nullptr || std::ranges::count(numeric, parameter->kind) == 0 ||
        std::ranges::count(untunedKeys, where.key) > 0) {
        return false;
    }
    return isTuningRange(value) || (value == Value("tune") && where.key != "step");
}

Place placeOf(const RunKey& where, const Place& run) {
    return (where.table.empty() ? run : run.inside(where.table)).inside(where.key);
}

bool isWholeNumber(double number) {
    return number == std::floor(number);
}

bool countsThings(const Parameter& parameter) {
    const bool hasFractionalDefault =
        parameter.fallback.isNumber() && !isWholeNumber(parameter.fallback.number());
    return parameter.kind == Kind::Integer || (parameter.range.low >= 1 && !hasFractionalDefault);
}

/// A number below 1, such as a momentum, is scaled by its odds, which keeps it there.
double scaledValue(const Parameter& parameter, double value, double scale) {
    if (parameter.range.high == 1) {
        return roundedTo(scale * value / (1 - value + scale * value), 4);
    }
    return countsThings(parameter) ? std::round(scale * value) : scale * value;
}

/// Doubles and halves the usual value.
TunedSetting aroundUsualValue(const RunKey& where, const Settings& run, const Place& place, int eachSide) {
    const Parameter& parameter = *where.parameterIn(run);
    const ScheduleKind* kind = scheduleKindAt(where, run);
    const bool isGrowth = kind != nullptr && kind->growth.key == where.key;
    double usual = isGrowth ? kind->growth.usual : parameter.usual;
    if (std::isnan(usual) && parameter.fallback.isNumber()) {
        usual = parameter.fallback.number();
    }
    if (!(usual > 0)) {
        throw SettingError(place, "tune",
                           "has no usual value to start from; give a range, as in { tune = [10, 1000] }");
    }
    TunedSetting setting{where};
    for (int doublings = -eachSide; doublings <= eachSide; ++doublings) {
        const double scale = std::ldexp(1.0, doublings);
        const double value =
            roundedTo(isGrowth ? kind->growth.scaled(usual, scale) : scaledValue(parameter, usual, scale), 6);
        if (parameter.range.contains(value) && (setting.values.empty() || setting.values.back() != value)) {
            setting.values.push_back(value);
        }
        if (doublings == 0) {
            invariant(!setting.values.empty(), "the usual value is allowed");
            setting.usual = setting.values.size() - 1;
        }
    }
    return setting;
}

std::pair<double, double> endsOfRange(const Value& range, const Parameter* parameter, const Place& place) {
    const Value::List ends = range.table()["tune"].items();
    const auto isFinite = [](const Value& end) { return end.isNumber() && std::isfinite(end.number()); };
    if (ends.size() != 2 || !std::ranges::all_of(ends, isFinite) || ends[0].number() >= ends[1].number()) {
        throw SettingError(place, range,
                           "a range is two numbers, the smaller first, as in { tune = [0.1, 10] }");
    }
    for (const Value& end : ends) {
        if (const std::string fault = parameter != nullptr ? parameter->fault(end) : ""; !fault.empty()) {
            throw SettingError(place, range, "each end " + fault);
        }
    }
    return {ends[0].number(), ends[1].number()};
}

/// At equal ratios, of about √2 where there is room for that; at equal distances if the range includes 0.
TunedSetting withinRange(const RunKey& where, const Settings& run, const Place& place, int mostToEachSide) {
    const Parameter* parameter = where.parameterIn(run);
    const auto [low, high] = endsOfRange(where.valueIn(run), parameter, place);
    // Nothing is known of a script's parameter, but one from 1 to 64 is most likely a count.
    constexpr double leastCountedRange = 8;
    const bool looksLikeCount =
        isWholeNumber(low) && isWholeNumber(high) && low >= 1 && high >= leastCountedRange;
    const bool isCount = parameter != nullptr ? countsThings(*parameter) : looksLikeCount;

    const double octaves = low > 0 ? std::log2(high) - std::log2(low) : infinity;
    const double intervals =
        2 * std::clamp(std::ceil(octaves), real(valuesToEachSide.back()), real(mostToEachSide));
    TunedSetting setting{where, {low}};
    for (int k = 1; k < intervals; ++k) {
        const double exact =
            low > 0 ? low * std::exp2(octaves * k / intervals) : std::lerp(low, high, k / intervals);
        const double value = isCount ? std::round(exact) : roundedTo(exact, 4);
        if (value > setting.values.back() && value < high) {
            setting.values.push_back(value);
        }
    }
    setting.values.push_back(high);
    setting.usual = setting.values.size() / 2;
    return setting;
}

std::vector<TunedSetting> tunedSettingsOf(const Settings& run, const Place& place) {
    std::vector<RunKey> keys = keysOf(run);
    std::erase_if(keys, [&](const RunKey& where) { return !isToBeTuned(where, run); });
    if (keys.size() > valuesToEachSide.size()) {
        throw SettingError(placeOf(keys.back(), place), {},
                           "at most three settings can be tuned together with the step");
    }
    std::vector<TunedSetting> tuned;
    for (const RunKey& where : keys) {
        const auto valuesFor = isTuningRange(where.valueIn(run)) ? withinRange : aroundUsualValue;
        tuned.push_back(valuesFor(where, run, placeOf(where, place), valuesToEachSide.at(keys.size() - 1)));
    }
    return tuned;
}

Member withValueOf(const TunedSetting& setting, std::size_t index, Member member) {
    const auto& [table, key] = setting.where;
    const double value = setting.values[index];
    if (table.empty()) {
        member.settings.set(key, value);
    } else {
        Settings inner = member.settings[table].table();
        inner.set(key, value);
        member.settings.set(table, inner);
    }
    member.detail += (member.detail.empty() ? "" : ", ") + key + "=" + formatRounded(value, 6);
    member.position.push_back(static_cast<int>(index) - static_cast<int>(setting.usual));
    return member;
}

} // namespace

const Value& RunKey::valueIn(const Settings& run) const {
    if (table.empty()) {
        return run[key];
    }
    static const Value none;
    return run[table].isTable() ? run[table].table()[key] : none;
}

const Parameter* RunKey::parameterIn(const Settings& run) const {
    if (table.empty()) {
        return findParameter(methodOf(run).parameters, key);
    }
    const ScheduleKind* kind = scheduleKindAt(*this, run);
    return kind != nullptr ? findParameter(kind->parameters, key) : nullptr;
}

std::vector<RunKey> keysOf(const Settings& run) {
    std::vector<RunKey> keys;
    for (const auto& [key, value] : run.entries()) {
        if (!value.isTable() || isTuningRange(value)) {
            keys.push_back({{}, key});
            continue;
        }
        for (const Settings::Entry& inner : value.table().entries()) {
            keys.push_back({key, inner.key});
        }
    }
    return keys;
}

bool isTuningRange(const Value& value) {
    return value.isTable() && value.table().entries().size() == 1 && value.table().contains("tune");
}

std::vector<Member> candidatesOf(const Settings& run, const Place& place) {
    methodOf(run, place);
    std::vector<Member> grid{{.settings = run}};
    for (const TunedSetting& setting : tunedSettingsOf(run, place)) {
        std::vector<Member> extended;
        for (const Member& member : grid) {
            for (std::size_t index = 0; index < setting.values.size(); ++index) {
                extended.push_back(withValueOf(setting, index, member));
            }
        }
        grid = std::move(extended);
    }
    runOptions(grid.front().settings, place); // The others differ only in numbers that are in range.
    for (Member& member : grid) {
        const std::vector<int> position = member.position;
        member = Member::from(std::move(member.settings), std::move(member.detail));
        member.position = position;
    }
    return grid;
}

std::vector<RunKey> varyingKeysOf(const std::vector<Member>& candidates) {
    const Settings& first = candidates.front().settings;
    std::vector<RunKey> keys = keysOf(first);
    std::erase_if(keys, [&](const RunKey& where) {
        return std::ranges::all_of(candidates, [&](const Member& other) {
            return where.valueIn(other.settings) == where.valueIn(first);
        });
    });
    return keys;
}

} // namespace crescendo
