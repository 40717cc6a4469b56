#include "core/methods/interface/solver.h"

#include <array>

namespace crescendo {

std::string_view stopReasonName(StopReason reason) {
    constexpr std::array names{"budget", "converged", "diverged", "data-exhausted", "stalled", "cancelled"};
    return names.at(static_cast<std::size_t>(reason));
}

} // namespace crescendo
