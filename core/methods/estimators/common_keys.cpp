#include "core/methods/estimators/common_keys.h"

namespace crescendo::common {

Parameter schedule(Settings fallback, std::string help) {
    return {.key = "schedule",
            .title = "Schedule",
            .kind = Kind::Schedule,
            .fallback = fallback.entries().empty() ? Value() : Value(std::move(fallback)),
            .help = std::move(help)};
}

Parameter batch() {
    return {.key = "batch",
            .title = "Batch",
            .fallback = 1,
            .range = Range::atLeast(1),
            .help = "Rows in each iteration.",
            .usual = 16};
}

Parameter chunk() {
    return {.key = "chunk",
            .title = "Chunk",
            .fallback = 1,
            .range = Range::atLeast(1),
            .help = "Treats fixed groups of this many rows as one row, with one stored gradient each.",
            .advanced = true};
}

Parameter penalty() {
    return {.key = "penalty",
            .title = "Penalty",
            .kind = Kind::Choice,
            .fallback = "exact",
            .words = {"exact", "stored"},
            .help = "exact adds λw in each step; stored keeps whole vectors gᵢ + λw in the table.",
            .advanced = true};
}

Parameter automaticSize(const char* key, const char* title, const char* help) {
    return {.key = key,
            .title = title,
            .fallback = "auto",
            .range = Range::atLeast(1),
            .words = {"auto"},
            .help = help};
}

} // namespace crescendo::common
