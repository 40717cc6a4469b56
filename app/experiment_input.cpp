#include "app/experiment_input.h"

#include "app/outputs.h"
#include "core/experiment/cases.h"
#include "core/scripts/script.h"
#include "core/support/markup.h"
#include "core/support/text.h"
#include "ui/model/studies.h"

namespace crescendo::app {
namespace {

void warnOfDroppedSettings(const Experiment& written, const Experiment& used) {
    std::vector<std::string> dropped;
    for (const char* section : {"data", "problem"}) {
        for (const auto& [key, value] : written.tableAt({section}).entries()) {
            if (!used.tableAt({section}).contains(key)) {
                dropped.push_back(std::string(section).append(".").append(key));
            }
        }
    }
    if (!dropped.empty()) {
        warn("--data leaves out " + joined(dropped) +
             " of the experiment; to keep them, use --set data.path=FILE instead");
    }
}

} // namespace

Value columnNamed(const std::string& text) {
    if (const std::optional<double> position = parseNumber(text); position && std::isfinite(*position)) {
        return *position;
    }
    return text.empty() ? Value() : Value(text);
}

void obtainConsent(const Experiment& experiment, const ExperimentArguments& arguments) {
    if (arguments.allowsScripts) {
        allowAllScripts();
    } else if (const std::vector<std::string> scripts = filesNamed(experiment, "script"); !scripts.empty()) {
        throw InputError("this would run " + onOneLine(joined(scripts)) +
                         ", and a script can do anything that you can; if you trust it, add --allow-scripts");
    }
}

ExperimentFile experimentOf(const ExperimentArguments& arguments) {
    ExperimentFile file = ui::experimentNamed(arguments.name);
    const Experiment written = file.experiment;
    if (!arguments.data.empty()) {
        file.experiment = withData(
            file.experiment, {{"path", arguments.data},
                              {"test_path", arguments.testData.empty() ? Value() : arguments.testData}});
        std::erase_if(file.lines, [](const auto& line) {
            return line.first.section == "data" || line.first.section == "case";
        });
    }
    applySettings(file.experiment, arguments.settings);
    if (!arguments.data.empty() && written.data.contains("path")) {
        warnOfDroppedSettings(written, file.experiment);
    }
    if (file.experiment.runs.empty() && !file.experiment.isOfLogs()) {
        throw InputError(file.name + ": there is no [[run]] table, so nothing to run");
    }
    obtainConsent(file.experiment, arguments);
    return file;
}

} // namespace crescendo::app
