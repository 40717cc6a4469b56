#include "core/results/logged_runs.h"

#include "core/data/files/decoding.h"
#include "core/logs/log_axes.h"
#include "core/logs/log_names.h"
#include "core/results/log_choices.h"
#include "core/results/logged_metric.h"
#include "core/support/text.h"

#include <algorithm>
#include <map>

namespace crescendo {

namespace {

constexpr std::size_t mostLogsNamed = 5;

double batchSizeIn(const Hyperparameters& settings) {
    for (const auto& [key, value] : settings) {
        if (namesBatchSize(key.substr(key.rfind('.') + 1))) {
            return parseNumber(value).value_or(notANumber);
        }
    }
    return notANumber;
}

std::shared_ptr<const CurveResult> resultOfRuns(std::vector<RunResult> runs) {
    if (runs.empty()) {
        return nullptr;
    }
    std::ranges::stable_sort(runs, precedesNaturally, &RunResult::seed);
    return std::make_shared<const CurveResult>(
        CurveResult{.state = RunState::Finished, .repeats = std::move(runs)});
}

/// The steps from a folder to its groups, in the order in which run() takes them.
class LogSorter {
public:
    LogSorter(const LogQuery& query, std::shared_ptr<const LogFolder> folder)
        : query_(query), logs_{.folder = std::move(folder)} {
        logs_.data.name = asUtf8(commonFolderOf(query.paths).filename().string());
        logs_.data.format = "logs";
        logs_.data.checksum = checksumOf(query.paths[0].string());
        logs_.data.names = std::make_shared<const DataSummary::Names>();
        logs_.data.warnings = logs_.folder->notes();
    }

    LoggedRuns run(const std::stop_token& stop) && {
        traceRuns(stop);
        logs_.summary = summaryOfLogs(runs_, query_);
        logs_.summary.grouping = grouping();
        findBatchMetric();
        for (const auto& caution :
             {cautionOnDirection(logs_.summary, query_), cautionOnBatchSizes(runs_, logs_.summary)}) {
            if (caution) {
                logs_.data.advice.cautions.push_back(*caution);
            }
        }
        warnOfDivergence();
        formGroups(chooseRunsToJudge());
        logs_.data.description =
            counted(runs_.size(), "run") + " in " + counted(logs_.groups.size(), "group");
        return std::move(logs_);
    }

private:
    void warn(const std::string& text) { logs_.data.advice.cautions.push_back({text}); }

    std::vector<Membership> memberships() const {
        const std::vector<NamedRun> named(logs_.folder->runs().begin(), logs_.folder->runs().end());
        if (named.empty()) {
            const std::vector<std::string>& notes = logs_.folder->notes();
            throw InputError(
                query_.paths[0].string() +
                ": there are no training logs here, which are TensorBoard's event files with scalars, or CSV "
                "files with a column of steps or epochs" +
                (notes.empty() ? "" : "; " + notes[0]));
        }
        return query_.pattern.empty() ? groupByNames(named, logs_.data.name)
                                      : groupByPattern(named, query_.pattern);
    }

    void traceRuns(const std::stop_token& stop) {
        std::vector<std::string> unmatched;
        auto source = logs_.folder->runs().begin();
        for (const auto& [group, seed] : memberships()) {
            throwIfStopped(stop);
            const RunLogs& run = *source++;
            const std::string name = run.name.empty() ? logs_.data.name : run.name;
            if (!group) {
                unmatched.push_back(name);
                continue;
            }
            LogTrace trace = traceOf(run.logs);
            completeAxes(trace, batchSizeIn(run.settings));
            if (trace.replaced > 0) {
                logs_.data.warnings.push_back(
                    name + " goes back to " + formatRounded(trace.resumedAt, 12) +
                    ", so it is taken to have been resumed there, and the later values replace " +
                    formatCount(trace.replaced) + " earlier ones.");
            }
            runs_.push_back({{.trace = std::move(trace.checkpoints),
                              .stop = StopReason::Budget,
                              .name = name,
                              .seed = seed},
                             *group});
        }
        if (runs_.empty()) {
            throw SettingError({"logs", -1, "group"}, query_.pattern,
                               "this is in no run's name; they are " +
                                   listedInWords(unmatched, mostLogsNamed));
        }
        if (!unmatched.empty()) {
            warn("Left out " + listedInWords(unmatched, mostLogsNamed) +
                 ", in which the pattern finds no group.");
        }
    }

    std::string grouping() const {
        if (!query_.pattern.empty()) {
            return "Runs are grouped by what the pattern " + inQuotes(query_.pattern) +
                   " finds in their names.";
        }
        const bool hasSettings = std::ranges::any_of(
            logs_.folder->runs(), [](const RunLogs& run) { return !run.settings.empty(); });
        return std::string("Runs are one group if their names differ only in a seed or version number") +
               (hasSettings ? ", and their hparams.yaml only in the seed." : ".");
    }

    void findBatchMetric() {
        const auto metric = std::ranges::find_if(logs_.summary.metrics, namesBatchSize);
        if (metric == logs_.summary.metrics.end() || *metric == logs_.summary.metric) {
            return;
        }
        double least = infinity;
        double most = 0;
        for (const LoggedRun& run : runs_) {
            for (const Checkpoint& checkpoint : run.result.trace) {
                least = std::fmin(least, checkpoint.reportedAs(*metric));
                most = std::fmax(most, checkpoint.reportedAs(*metric));
            }
        }
        logs_.batchMetric = least < most ? *metric : "";
    }

    /// Also in a loss that does not rank, since that explains a collapse of the metric that does.
    void warnOfDivergence() {
        const auto hasDiverged = [&](const std::pair<std::string, double>& entry) {
            return std::isinf(entry.second) &&
                   (entry.first == logs_.summary.metric || isHigherBetter(entry.first) == false);
        };
        std::vector<std::string> names;
        for (const LoggedRun& run : runs_) {
            if (std::ranges::any_of(run.result.trace, [&](const Checkpoint& checkpoint) {
                    return std::ranges::any_of(checkpoint.reported, hasDiverged);
                })) {
                names.push_back(run.result.name);
            }
        }
        if (!names.empty()) {
            warn(listedInWords(names, mostLogsNamed) + " diverged, and " +
                 (names.size() > 1 ? "stay" : "stays") + " in the comparison.");
        }
    }

    /// A run that diverged is judged however soon it ended, or its group would be flattered.
    std::vector<bool> chooseRunsToJudge() {
        const LogSummary& summary = logs_.summary;
        const Vector lengths = lengthsOf(runs_, summary.metric, summary.axis);
        Vector soundLengths = lengths;
        for (std::size_t r = 0; r < runs_.size(); ++r) {
            RunResult& run = runs_[r].result;
            if (!std::isnan(lengths[r]) &&
                std::isinf(lastWith(run, summary.metric, summary.axis)->reportedAs(summary.metric))) {
                run.stop = StopReason::Diverged;
                soundLengths[r] = notANumber;
            }
        }
        const double usual = usualLength(soundLengths);

        std::vector<bool> isJudged;
        std::vector<std::string> lacking;
        std::vector<std::string> tooShort;
        for (std::size_t r = 0; r < runs_.size(); ++r) {
            const bool isShort = usual > 0 && soundLengths[r] < usual / 2;
            isJudged.push_back(!std::isnan(lengths[r]) && !isShort);
            if (!isJudged.back()) {
                (isShort ? tooShort : lacking).push_back(runs_[r].result.name);
            }
        }
        if (!lacking.empty()) {
            warn("Left out " + listedInWords(lacking, mostLogsNamed) + ", with no " +
                 inQuotes(summary.metric) + " against " + logAxisOf(summary.axis).word + ".");
        }
        if (!tooShort.empty()) {
            warn("Left out " + listedInWords(tooShort, mostLogsNamed) +
                 ", with under half the usual length: most runs end " + positionInWords(summary.axis, usual) +
                 ". Such a run may have crashed or just begun.");
        }
        warnOfLateStarts(isJudged, usual);
        return isJudged;
    }

    /// Lightning gives a resumed run a new version, which would pass for another seed.
    void warnOfLateStarts(const std::vector<bool>& isJudged, double usual) {
        constexpr double lateShare = 0.25;
        const LogSummary& summary = logs_.summary;
        Vector starts(runs_.size(), notANumber);
        double earliest = infinity;
        for (std::size_t r = 0; r < runs_.size(); ++r) {
            const Checkpoint* first = firstWith(runs_[r].result, summary.metric, summary.axis);
            if (isJudged[r] && first != lastWith(runs_[r].result, summary.metric, summary.axis)) {
                starts[r] = (*first)[summary.axis];
                earliest = std::min(earliest, starts[r]);
            }
        }
        std::vector<std::string> late;
        for (std::size_t r = 0; r < runs_.size(); ++r) {
            if (starts[r] > earliest + lateShare * usual) {
                late.push_back(runs_[r].result.name);
            }
        }
        if (!late.empty()) {
            warn("The values of " + listedInWords(late, mostLogsNamed) +
                 " begin much later than the others. If a run continues another, put their event files into "
                 "one folder, or it counts twice.");
        }
    }

    void formGroups(const std::vector<bool>& isJudged) {
        std::map<std::string, std::pair<std::vector<RunResult>, std::vector<RunResult>>> members;
        for (std::size_t r = 0; r < runs_.size(); ++r) {
            auto& [judged, leftOut] = members[runs_[r].group];
            (isJudged[r] ? judged : leftOut).push_back(std::move(runs_[r].result));
        }
        if (members.size() > mostRunsInExperiment) {
            throw SettingError({"logs", -1, "group"}, {},
                               "the logs have over " + counted(mostRunsInExperiment, "group") +
                                   ", which is the limit");
        }
        for (auto& [name, runs] : members) {
            logs_.groups.push_back(
                {name, resultOfRuns(std::move(runs.first)), resultOfRuns(std::move(runs.second))});
        }
        std::ranges::stable_sort(logs_.groups, precedesNaturally, &LoggedRuns::Group::name);
    }

    const LogQuery& query_;
    LoggedRuns logs_;
    std::vector<LoggedRun> runs_;
};

} // namespace

LoggedRuns loggedRunsOf(const LogQuery& query, std::shared_ptr<const LogFolder> folder,
                        const std::stop_token& stop) {
    return LogSorter(query, std::move(folder)).run(stop);
}

Results resultsOfLogs(const Experiment& experiment, const LoggedRuns& logs) {
    std::vector<std::string> names;
    std::ranges::transform(logs.groups, std::back_inserter(names), &LoggedRuns::Group::name);
    Experiment completed = withGroups(experiment, names);
    if (completed.plots.empty() && !logs.batchMetric.empty()) {
        completed.plots = {Settings(), Settings{{"y", logs.batchMetric}}};
    }
    Results results{.plan = planOf(std::move(completed)),
                    .cases = {{.data = logs.data, .logs = logs.summary}}};
    for (const CurveSpec& spec : results.plan.curves) {
        const auto group = std::ranges::find(logs.groups, spec.candidates[0].settings["group"].text(),
                                             &LoggedRuns::Group::name);
        invariant(group != logs.groups.end(), "each run of the plan is a group");
        results.cases[0].curves.push_back({.spec = spec, .result = group->judged, .leftOut = group->leftOut});
    }
    return results;
}

} // namespace crescendo
