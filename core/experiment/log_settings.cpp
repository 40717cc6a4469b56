#include "core/experiment/log_settings.h"

#include "core/experiment/paths.h"
#include "core/logs/grouping.h"
#include "core/settings/options.h"
#include "core/support/text.h"

#include <algorithm>
#include <set>

namespace crescendo {

const LogAxis& logAxisOf(Quantity quantity) {
    const auto* axis = std::ranges::find(
        logAxes, quantity == Quantity::Computed ? Quantity::Gradients : quantity, &LogAxis::quantity);
    invariant(axis != logAxes.end(), "an axis counts work or time");
    return *axis;
}

std::string positionInWords(Quantity axis, double position) {
    const bool isCount =
        axis != Quantity::Seconds && position >= 0 && position < 1e15 && position == std::floor(position);
    const std::string number =
        isCount ? formatCount(static_cast<std::size_t>(position)) : formatRounded(position);
    if (axis == Quantity::Iteration) {
        return "at step " + number;
    }
    std::string unit = logAxisOf(axis).word;
    if (number == "1") {
        unit.pop_back();
    }
    return "after " + number + " " + unit;
}

const Parameters& logParameters() {
    static const Parameters parameters{
        {.key = "paths",
         .title = "Logs",
         .kind = Kind::Names,
         .help = "Folders of training logs, or single files.",
         .required = true},
        {.key = "metric",
         .title = "Rank by",
         .kind = Kind::Text,
         .help = "The metric that the groups are ranked by; by default a validation loss, or else the "
                 "nearest to it.",
         .unset = "automatic"},
        {.key = "better",
         .title = "Better is",
         .kind = Kind::Choice,
         .fallback = "auto",
         .words = {"auto", "lower", "higher"},
         .help = "auto goes by the metric's name or, failing that, by the way in which it moves."},
        {.key = "value",
         .title = "Value",
         .kind = Kind::Choice,
         .fallback = "last",
         .words = {"last", "best"},
         .help = "Whether a run counts with its last value, or with its best so far, as early stopping would "
                 "keep it."},
        {.key = "against",
         .title = "At equal",
         .kind = Kind::Choice,
         .fallback = "auto",
         .words = {"auto", "steps", "epochs", "examples", "seconds"},
         .help = "Runs are judged at the last point on this axis that they share. auto takes the count in "
                 "which their lengths agree best."},
        {.key = "group",
         .title = "Group by",
         .kind = Kind::Text,
         .help = "A regular expression that finds the group in a run's name, in brackets or as a whole: "
                 "(adam|sgd), or lr[0-9.]+. "
                 "With .* each run stands alone. It may also name a key of hparams.yaml.",
         .unset = "automatic, or a regex"}};
    return parameters;
}

LogQuery logQueryOf(const Settings& logs) {
    const Options options(logs, logParameters(), {"logs"});
    LogQuery query{.pattern = options.value("group").toPlainText(),
                   .metric = options.value("metric").toPlainText()};
    for (const Value& path : options.value("paths").items()) {
        if (!path.isText() || path.text().empty()) {
            options.refuse("paths", "must list the names of folders or files, in quotes");
        }
        const std::filesystem::path normal = std::filesystem::path(path.text()).lexically_normal();
        query.paths.push_back(normal.has_filename() ? normal : normal.parent_path());
    }
    if (query.paths.empty()) {
        options.refuse("paths", "must list at least one folder or file");
    }
    if (const std::string fault = faultOfPattern(query.pattern); !fault.empty()) {
        options.refuse("group", "this is no regular expression: " + fault);
    }
    query.takesBest = options.is("value", "best");
    if (!options.is("better", "auto")) {
        query.higherIsBetter = options.is("better", "higher");
    }
    for (const LogAxis& axis : logAxes) {
        if (options.is("against", axis.word)) {
            query.axis = axis.quantity;
        }
    }
    return query;
}

void refuseWhatLogsLack(const Experiment& experiment) {
    const std::string reason = "does not go with [logs], whose runs have been made elsewhere";
    for (const char* section : {"data", "problem", "budget", "compare", ""}) {
        for (const auto& [key, value] : experiment.tableAt({section}).entries()) {
            static const std::set<std::string> kept{"baseline", "target", "title", "source", "notes"};
            if (!kept.contains(key) || !(*section == '\0' || section == std::string_view("compare"))) {
                throw SettingError({section, -1, key}, value, reason);
            }
        }
    }
    if (!experiment.cases.empty() || !experiment.claims.empty()) {
        throw SettingError({experiment.cases.empty() ? "claim" : "case", 0}, {}, reason);
    }
    for (int index = 0; const Settings& run : experiment.runs) {
        if (run["method"] != Value("logged")) {
            throw SettingError({"run", index, "method"}, run["method"], reason);
        }
        if (run["group"].isList()) {
            throw SettingError({"run", index, "group"}, run["group"], "must name one group");
        }
        ++index;
    }
    for (int index = 0; const Settings& plot : experiment.plots) {
        if (plot.contains("kind") && plot["kind"] != Value("curves")) {
            throw SettingError({"plot", index, "kind"}, plot["kind"], reason);
        }
        ++index;
    }
}

Experiment experimentOfLogs(const std::vector<std::string>& paths) {
    Value::List absolute;
    for (const std::string& path : paths) {
        const std::filesystem::path normal = std::filesystem::absolute(withHome(path)).lexically_normal();
        absolute.emplace_back(absolutePath(normal.has_filename() ? normal : normal.parent_path()));
    }
    return {.logs = {{"paths", absolute}}};
}

Experiment withGroups(Experiment experiment, const std::vector<std::string>& groups) {
    std::set<std::string> missing(groups.begin(), groups.end());
    std::erase_if(experiment.runs,
                  [&](const Settings& run) { return missing.erase(run["group"].toPlainText()) == 0; });
    for (const std::string& group : groups) {
        if (missing.contains(group)) {
            experiment.runs.push_back({{"method", "logged"}, {"group", group}});
        }
    }
    return experiment;
}

} // namespace crescendo
