#include "core/support/memory_limits.h"

#include "core/support/environment.h"
#include "core/support/numbers.h"
#include "core/support/text.h"

#include <fstream>

namespace crescendo {
namespace {

double leastLimitAlong(std::filesystem::path folder, const std::filesystem::path& group, const char* file) {
    double least = infinity;
    for (const std::filesystem::path& part : "." / group.relative_path()) {
        folder /= part;
        if (double limit = 0; std::ifstream(folder / file) >> limit && limit > 0) {
            least = std::min(least, limit);
        }
    }
    return least;
}

double positiveVariable(const char* name, double otherwise) {
    const double value = parseNumber(environmentVariable(name).value_or("")).value_or(0);
    return value > 0 ? value : otherwise;
}

} // namespace

double controlGroupLimit(const std::filesystem::path& root) {
    const std::filesystem::path groups = root / "sys/fs/cgroup";
    double least = infinity;
    std::ifstream membership(root / "proc/self/cgroup");
    // Each line is ID:CONTROLLERS:PATH, with no controllers in version 2.
    for (std::string id, controllers, path; std::getline(membership, id, ':') &&
                                            std::getline(membership, controllers, ':') &&
                                            std::getline(membership, path);) {
        if (controllers.empty()) {
            least = std::min(least, leastLimitAlong(groups, path, "memory.max"));
        } else if (controllers.find("memory") != std::string::npos) {
            least = std::min(least, leastLimitAlong(groups / "memory", path, "memory.limit_in_bytes"));
        }
    }
    return least;
}

double slurmLimit() {
    constexpr double mebibyte = 1 << 20;
    const double byCore =
        positiveVariable("SLURM_MEM_PER_CPU", infinity) * positiveVariable("SLURM_CPUS_ON_NODE", 1);
    return mebibyte * positiveVariable("SLURM_MEM_PER_NODE", byCore);
}

} // namespace crescendo
