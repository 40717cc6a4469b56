#include "core/experiment/inputs.h"

#include "core/experiment/cases.h"
#include "core/logs/log_folder.h"
#include "core/scripts/local_modules.h"
#include "core/support/errors.h"

namespace crescendo {

void refuseToOverwriteInput(const Experiment& experiment, const std::filesystem::path& output) {
    Experiment visited = experiment;
    changePaths(visited, [&](const std::string& path) {
        std::vector<std::string> inputs = localModulesOf(path);
        inputs.push_back(path);
        std::error_code ignored;
        const std::filesystem::path below = std::filesystem::relative(output, path, ignored);
        if (experiment.isOfLogs() && !below.empty() && *below.begin() != ".." && isLogFile(output, false)) {
            inputs.push_back(output.string());
        }
        for (const std::string& input : inputs) {
            if (std::error_code missing; std::filesystem::equivalent(input, output, missing)) {
                throw InputError(
                    output.string() +
                    ": the experiment reads this file, so it is not overwritten; choose another name");
            }
        }
        return path;
    });
}

} // namespace crescendo
