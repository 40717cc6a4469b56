#include "core/experiment/sweeps.h"

#include "core/experiment/tuned_settings.h"
#include "core/methods/catalogue.h"
#include "core/support/text.h"

#include <filesystem>
#include <map>
#include <set>

namespace crescendo {
namespace {

constexpr std::array appearanceKeys{"label", "color", "line", "line_width", "hidden", "show_best"};

/// A sweep of the greatest length can still have one setting tuned.
constexpr std::size_t mostCandidatesOfRun = 25 * mostRunsInExperiment;

struct Alternative {
    Value value;
    std::vector<std::string> details;
};

/// Short where that loses nothing a reader needs, so that 2⁻¹² is not spelt out.
std::string describe(const std::string& key, const Value& value) {
    if (isTuningRange(value)) {
        return key + "=tune";
    }
    if (value.isTable()) {
        std::vector<std::string> parts{value.table()["kind"].toPlainText()};
        for (const auto& [innerKey, inner] : value.table().entries()) {
            if (innerKey != "kind" && !inner.isList()) {
                parts.push_back(describe(innerKey, inner));
            }
        }
        std::erase(parts, "");
        return joined(parts, " ");
    }
    const std::string shown = value.isNumber() ? formatRounded(value.number()) : value.toPlainText();
    if (key == "script" || key == "path") {
        return std::filesystem::path(shown).stem().string();
    }
    return key == "method" || key == "kind" || key == "series" ? shown : key + "=" + shown;
}

std::vector<Alternative> combinations(const Settings& table, const Place& place);

std::vector<Alternative> alternatives(const std::string& key, const Value& value, const Place& place) {
    if (value.isTable() && !isTuningRange(value)) {
        return combinations(value.table(), place);
    }
    const bool listOfPoints = key == "points" && value.isList() && !value.list().empty() &&
                              value.list()[0].isList() && !value.list()[0].list().empty() &&
                              value.list()[0].list()[0].isList();
    if (!value.isList() || (key == "points" && !listOfPoints)) {
        return {{value, {}}};
    }
    if (value.list().empty()) {
        throw SettingError(place, value, "an empty list leaves nothing to run");
    }
    std::vector<Alternative> all;
    for (const Value& item : value.list()) {
        for (Alternative& one :
             item.isTable() ? alternatives(key, item, place) : std::vector<Alternative>{{item, {}}}) {
            one.details = {listOfPoints ? "points " + std::to_string(all.size() + 1)
                                        : describe(key, one.value)};
            all.push_back(std::move(one));
        }
    }
    return all;
}

/// Keys vary in alphabetical order, the last fastest, except that the step varies fastest of all.
std::vector<Alternative> combinations(const Settings& table, const Place& place) {
    std::vector<Settings::Entry> entries = table.entries();
    std::ranges::stable_partition(entries, [](const Settings::Entry& entry) { return entry.key != "step"; });
    std::vector<Alternative> all{{Settings(), {}}};
    for (const auto& [key, value] : entries) {
        const std::vector<Alternative> choices = alternatives(key, value, place.inside(key));
        if (all.size() * choices.size() > mostRunsInExperiment) {
            throw SettingError(place.inside(key), {},
                               "the sweep has over " + counted(mostRunsInExperiment, "run") +
                                   ", which is the limit");
        }
        std::vector<Alternative> extended;
        for (const Alternative& head : all) {
            for (const Alternative& choice : choices) {
                Settings settings = head.value.table();
                settings.set(key, choice.value);
                Alternative& both = extended.emplace_back(Alternative{std::move(settings), head.details});
                both.details.insert(both.details.end(), choice.details.begin(), choice.details.end());
            }
        }
        all = std::move(extended);
    }
    return all;
}

/// A member of a sweep, with the candidates that its tuned settings give.
struct SweepMember {
    std::string detail;
    std::vector<Member> candidates;
};

std::vector<SweepMember> membersOf(const Settings& run, const Place& place) {
    for (const char* key : {"label", "color", "line", "line_width", "hidden", "show_best", "keep", "tune_for",
                            "tune_repeats", "side_by_side"}) {
        if (run[key].isList()) {
            throw SettingError(place.inside(key), run[key],
                               "takes one value for the whole sweep, not a list");
        }
    }
    std::vector<SweepMember> members;
    std::size_t total = 0;
    for (const Alternative& combination : combinations(run, place)) {
        std::vector<Member> candidates = candidatesOf(combination.value.table(), place);
        total += candidates.size();
        if (total > mostCandidatesOfRun) {
            throw SettingError(place, {},
                               "the sweep and its tuned settings give over " +
                                   counted(mostCandidatesOfRun, "candidate") + ", which is the limit");
        }
        const std::string detail = joined(combination.details);
        for (Member& candidate : candidates) {
            std::ranges::for_each(appearanceKeys, [&](const char* key) { candidate.settings.remove(key); });
            candidate.detail = candidate.position.empty() ? detail : candidate.detail;
        }
        members.push_back({detail, std::move(candidates)});
    }
    return members;
}

void refuseMisplacedRecordings(const Experiment& experiment, const std::vector<SweepMember>& members,
                               const Place& place) {
    if (std::ranges::none_of(members, [](const SweepMember& member) {
            return originOf(member.candidates[0].settings) == Method::Origin::Recording;
        })) {
        return;
    }
    if (experiment.cases.size() > 1) {
        throw SettingError(place.inside("method"), "imported",
                           "curves belong to one problem, and this experiment has several");
    }
    if (experiment.tableAt(place)["keep"] == Value("best")) {
        throw SettingError(place.inside("keep"), "best",
                           "imported curves cannot be tuned, as there are no other seeds to choose on");
    }
}

/// Its candidates, whose details have the swept values before the tuned ones.
std::vector<Member> namedAmongOthers(SweepMember member) {
    for (Member& candidate : member.candidates) {
        if (!candidate.position.empty() && !member.detail.empty()) {
            candidate.detail = member.detail + ", " + candidate.detail;
        }
    }
    return std::move(member.candidates);
}

/// What tells an unlabelled run from the others of the same name.
std::vector<std::string> distinguishingDetails(const Settings& run,
                                               const std::vector<const Settings*>& namesakes) {
    std::vector<std::string> details;
    for (const auto& [key, value] : run.entries()) {
        const auto sharesValue = [&, &key = key, &value = value](const Settings* other) {
            return (*other)[key] == value;
        };
        if (value.isList() || std::ranges::count(appearanceKeys, key) > 0 ||
            std::ranges::all_of(namesakes, sharesValue)) {
            continue;
        }
        std::string detail = describe(key, value);
        if (value.isTable() && key == "schedule" && titleOf(run).namesScheduleKind) {
            detail.erase(0,
                         std::min(detail.size(), detail.find(' ')) + 1); // The name already gives the kind.
        }
        if (!detail.empty()) {
            details.push_back(detail);
        }
    }
    return details;
}

std::vector<std::string> baseLabels(const std::vector<Settings>& runs) {
    std::map<std::string, std::vector<const Settings*>> unlabelled;
    for (const Settings& run : runs) {
        if (run["label"].toPlainText().empty()) {
            unlabelled[defaultLabel(run)].push_back(&run);
        }
    }
    std::vector<std::string> labels;
    for (const Settings& run : runs) {
        std::vector<std::string> parts{run["label"].toPlainText()};
        if (parts[0].empty()) {
            parts = distinguishingDetails(run, unlabelled[defaultLabel(run)]);
            parts.insert(parts.begin(), defaultLabel(run));
        }
        std::erase(parts, "");
        labels.push_back(joined(parts));
    }
    return labels;
}

} // namespace

std::string keyOfTuningValue(TuningValue value) {
    return std::array{"objective", "test-loss", "validation-loss"}.at(static_cast<std::size_t>(value));
}

std::string nameOfTuningValue(TuningValue value) {
    std::string name = keyOfTuningValue(value);
    std::ranges::replace(name, '-', ' ');
    return name;
}

Member Member::from(Settings settings, std::string detail) {
    Member member{.detail = std::move(detail),
                  .tunesStep = settings["step"] == Value("tune"),
                  .mayShareRows =
                      settings["side_by_side"] != Value(false) && !settings.contains("tolerance")};
    for (const TuningValue value : {TuningValue::TestLoss, TuningValue::ValidationLoss}) {
        if (settings["tune_for"] == Value(keyOfTuningValue(value))) {
            member.tunesFor = value;
        }
    }
    if (settings["step"].isNumber()) {
        member.step = settings["step"].number();
    }
    if (settings["tune_repeats"].isNumber()) {
        member.tuningSeeds = static_cast<std::size_t>(settings["tune_repeats"].number());
    }
    member.settings = std::move(settings);
    return member;
}

Member Member::with(const std::string& key, const Value& value) const {
    Settings changed = settings;
    changed.set(key, value);
    Member member = from(std::move(changed), detail);
    member.position = position;
    return member;
}

const Member& CurveSpec::usualCandidate() const {
    const auto usual = std::ranges::find_if(candidates, [](const Member& member) {
        return std::ranges::all_of(member.position, [](int places) { return places == 0; });
    });
    invariant(usual != candidates.end(), "a grid has its usual values");
    return *usual;
}

std::string defaultLabel(const Settings& run) {
    return titleOf(run).text;
}

std::vector<CurveSpec> expandRuns(const Experiment& experiment) {
    const std::vector<std::string> labels = baseLabels(experiment.runs);
    std::vector<CurveSpec> curves;
    std::size_t total = 0;
    for (std::size_t run = 0; run < experiment.runs.size(); ++run) {
        const Place place{"run", static_cast<int>(run)};
        const std::vector<SweepMember> members = membersOf(experiment.runs[run], place);
        refuseMisplacedRecordings(experiment, members, place);
        total += members.size();
        if (total > mostRunsInExperiment) {
            throw SettingError(place, {},
                               "the experiment has over " + counted(mostRunsInExperiment, "run") +
                                   ", which is the limit");
        }
        if (experiment.runs[run]["keep"] == Value("best")) {
            curves.push_back({.label = labels[run].empty() ? "Best method" : labels[run], .run = run});
            for (const SweepMember& member : members) {
                std::ranges::move(namedAmongOthers(member), std::back_inserter(curves.back().candidates));
            }
            continue;
        }
        for (std::size_t m = 0; m < members.size(); ++m) {
            std::vector<std::string> parts{labels[run], members[m].detail};
            if (!experiment.runs[run].contains("label") && experiment.runs[run]["method"].isList()) {
                std::swap(parts[0], parts[1]); // The method's name is then among the swept values.
            }
            std::erase(parts, "");
            curves.push_back({joined(parts), run, m, members.size(), members[m].candidates});
        }
    }
    std::set<std::string> taken;
    for (CurveSpec& curve : curves) {
        const std::string wanted = curve.label;
        for (int copy = 2; !taken.insert(curve.label).second; ++copy) {
            curve.label = wanted + " (" + std::to_string(copy) + ")";
        }
    }
    return curves;
}

} // namespace crescendo
