#include "core/kernels/instruction_set.h"

#include <hwy/highway.h>

#include <stdexcept>

namespace crescendo::kernels {
namespace {

std::string nameOf(std::int64_t target) {
    if (target == HWY_SCALAR || target == HWY_EMU128) {
        return "portable";
    }
    return target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target);
}

/// Asked once, because a choice for tests hides the other targets from later calls.
const std::vector<std::int64_t>& availableTargets() {
    static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

} // namespace

std::vector<std::string> instructionSets() {
    std::vector<std::string> names;
    for (const std::int64_t target : availableTargets()) {
        names.push_back(nameOf(target));
    }
    return names;
}

std::string activeInstructionSet() {
    return nameOf(hwy::SupportedAndGeneratedTargets().front());
}

std::size_t activeLanes() {
    const std::int64_t target = hwy::SupportedAndGeneratedTargets().front();
    if (target == HWY_AVX3) {
        return 8;
    }
    return target == HWY_AVX2 ? 4 : 2;
}

void useInstructionSet(const std::string& name) {
    for (const std::int64_t target : availableTargets()) {
        if (nameOf(target) == name) {
            hwy::SetSupportedTargetsForTest(target);
            hwy::GetChosenTarget().Update(target);
            return;
        }
    }
    throw std::invalid_argument("this processor cannot run the instruction set " + name);
}

} // namespace crescendo::kernels
