#include "core/setup/named_methods.h"

#include "core/experiment/experiment_file.h"
#include "core/methods/catalogue.h"
#include "core/setup/standard_race.h"
#include "core/support/text.h"

namespace crescendo {

Settings runNamed(const std::string& name) {
    if (name.starts_with('{')) {
        const Value run = parseSetting("run=" + name).value;
        if (!run.isTable()) {
            throw InputError(inQuotes(name) + R"( is no inline table, as {method = "sgd", batch = 10} is)");
        }
        const bool leavesStepOpen =
            !run.table().contains("step") && findMethod(run.table()["method"].toPlainText()) != nullptr;
        return leavesStepOpen ? withStepTuned(run.table()) : run.table();
    }
    if (lowerCase(name).ends_with(".py")) {
        return {{"method", "python"}, {"script", name}, {"step", "tune"}};
    }
    for (const Settings& standard : standardRaceFor({}).runs) {
        if (standard["method"] == Value(name)) {
            return standard;
        }
    }
    return withStepTuned({{"method", name}});
}

} // namespace crescendo
