#pragma once

#include "core/results/results.h"

namespace crescendo {

/// Something that happens to a run's sample, at the first checkpoint after it.
struct SizeEvent {
    enum class Kind : std::uint8_t { DataRunOut, TableFull, NewStage };

    Kind kind = Kind::DataRunOut;
    std::size_t checkpoint = 0;
};

/// What holds from the first iteration on, such as SAGA's full table, is no event.
std::vector<SizeEvent> sizeEventsOf(const RunResult& run, std::size_t rows);

} // namespace crescendo
