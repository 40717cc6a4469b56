#include "core/kernels/instruction_set.h"

#include <stdexcept>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/instruction_set.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crescendo::kernels::HWY_NAMESPACE {
namespace {

void countLanes(std::size_t& count) {
    count = lanes;
}

} // namespace
} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crescendo::kernels {

HWY_EXPORT(countLanes);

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
    std::size_t count = 0;
    HWY_DYNAMIC_DISPATCH(countLanes)(count);
    return count;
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
#endif
