#pragma once

#include "core/experiment/experiment.h"

// An experiment can span several data sets or sizes. Each [[case]] changes some keys of [data] and [problem].
namespace crescendo {

/// All that decides a problem.
struct CaseSpec {
    Settings data;
    Settings problem;
    std::uint64_t seed = 0; ///< 0 where the data do not depend on it.
    Settings logs;          ///< If it has any key, there are no data and no problem.

    bool operator==(const CaseSpec&) const = default;
};

const Parameters& caseParameters();

/// One for each [[case]], or else the one of [data] and [problem].
std::vector<CaseSpec> casesOf(const Experiment& experiment);
/// As many, all different; one empty title if there is no [[case]].
std::vector<std::string> caseTitles(const Experiment& experiment);
/// As casesOf(), but throws a SettingError if any is wrong.
std::vector<CaseSpec> checkedCasesOf(const Experiment& experiment);
/// Gives an error in [data] or [problem] the place of the case's own key, if it has set that.
SettingError placedInCase(const SettingError& error, const std::vector<Settings>& cases, std::size_t index);

/// Calls change(path) for every file that the experiment names.
void changePaths(Experiment& experiment, const std::function<std::string(const std::string&)>& change);

/// What remains of `guessed` in [data] once the user has set a key such as "data.label".
Value guessesLeft(const Value& guessed, std::string_view settledKey);

/// With that setting changed, and without what it overrules in its own data set: a test file replaces the
/// hold-out, and other labels leave the loss to be chosen anew.
Experiment withSetting(Experiment experiment, const Place& place, const Value& value);

/// Adds a case. If it is the first, the data so far become a case too, so that each can be changed by itself.
Experiment withCaseAdded(Experiment experiment, const Settings& data, const Settings& problem = {});
/// The last case that is left becomes the experiment's own data.
Experiment withCaseRemoved(Experiment experiment, std::size_t index);
/// Whether there are cases, and none of them takes its rows from [data].
bool casesHaveOwnData(const Experiment& experiment);

/// Other data, without the settings that only suited the old ones. Cases of several sizes become limits on
/// the rows of a file.
Experiment withData(Experiment experiment, Settings data);

/// The keys of [[run]] and [problem] that name files.
inline constexpr std::array runPathKeys{"script", "path"};

Settings withPathsChanged(Settings table, std::span<const char* const> keys,
                          const std::function<std::string(const std::string&)>& change);

/// The files that the runs and the problems name under that key, each once.
std::vector<std::string> filesNamed(Experiment experiment, const char* key);

/// Keys of [data] that name no file or generator stand for the data() of a PyTorch model's script.
Settings withSourceNamed(Settings data, const Settings& problem);

} // namespace crescendo
