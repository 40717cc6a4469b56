#include "app/commands.h"
#include "app/outputs.h"
#include "app/running.h"
#include "core/experiment/log_settings.h"

namespace crescendo::app {

int logsCommand(const LogsArguments& arguments) {
    ExperimentFile file{.name = "logs", .experiment = experimentOfLogs(arguments.paths)};
    for (const auto& [key, text] :
         {std::pair("metric", arguments.metric), std::pair("group", arguments.group),
          std::pair("against", arguments.against)}) {
        if (!text.empty()) {
            file.experiment.logs.set(key, text);
        }
    }
    for (const std::string& metric : arguments.plots) {
        file.experiment.plots.push_back({{"y", metric}});
    }
    applySettings(file.experiment, arguments.run.experiment.settings);
    prepareOutputs(file.experiment, arguments.run.outputs);
    return runAndPresent(file, arguments.run);
}

} // namespace crescendo::app
