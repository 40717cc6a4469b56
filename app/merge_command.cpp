#include "app/commands.h"
#include "app/outputs.h"
#include "core/store/parts.h"
#include "core/store/result_files.h"
#include "core/support/text.h"

namespace crescendo::app {

int mergeCommand(const OutputArguments& outputs) {
    if (Parts::reopenIfDamaged(outputs.folder)) {
        warn("the results in " + outputs.folder + " are damaged, and are made again from their parts");
    }
    const FolderContents contents = readResultFolder(outputs.folder);
    const std::string lack = std::to_string(contents.missing.size()) + " of " +
                             counted(contents.parts, "part") + " in " + outputs.folder +
                             (contents.missing.size() == 1 ? " is" : " are") + " not finished (" +
                             rangesOfShards(contents.missing) + ")";
    if (contents.results.cases.empty()) {
        throw std::runtime_error(lack);
    }
    if (contents.parts > 0) {
        using enum FolderOptions::Origin;
        writeFolder(contents.results, outputs.folder,
                    {contents.results.hasWeights(), contents.missing.empty() ? AllParts : SomeParts});
    }
    presentResults(contents.results, outputs);
    if (!contents.missing.empty()) {
        throw std::runtime_error(lack + ", so the results lack their runs");
    }
    return 0;
}

} // namespace crescendo::app
