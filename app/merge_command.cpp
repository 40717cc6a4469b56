#include "app/commands.h"
#include "app/outputs.h"
#include "core/store/parts.h"
#include "core/store/result_files.h"
#include "core/support/text.h"

namespace crescendo::app {

int mergeCommand(const OutputArguments& outputs) {
    const FolderContents contents = readResultFolder(outputs.folder);
    const std::string lack = std::to_string(contents.missing.size()) + " of " +
                             counted(contents.parts, "part") + " in " + outputs.folder +
                             (contents.missing.size() == 1 ? " is" : " are") + " not finished (" +
                             rangesOfShards(contents.missing) + ")";
    if (contents.results.cases.empty()) {
        throw std::runtime_error(lack);
    }
    if (contents.parts > 0) {
        writeFolder(contents.results, outputs.folder,
                    {.withWeights = contents.results.hasWeights(), .isFinal = contents.missing.empty()});
    }
    presentResults(contents.results, outputs);
    if (!contents.missing.empty()) {
        throw std::runtime_error(lack + ", so the results lack their runs");
    }
    return 0;
}

} // namespace crescendo::app
