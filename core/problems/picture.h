#pragma once

#include "core/support/numbers.h"

#include <algorithm>
#include <string>

namespace crescendo {

/// A square image of data, or of what some weights make of them.
struct Picture {
    std::string title;
    std::size_t side = 0;
    std::vector<std::uint8_t> shades; ///< Row after row from the top.
    bool coloured = false;            ///< Otherwise from black to white.
    std::string note;
    double lowest = notANumber;  ///< What the first shade stands for,
    double highest = notANumber; ///< and the last.
    std::string unit;

    /// Values from `low` to `high` take the shades from 0 to 255; NaN takes 0.
    void shade(const Vector& values, double low, double high) {
        lowest = low;
        highest = high;
        for (const double value : values) {
            const double share = std::fmin(std::fmax((value - low) / (high - low), 0.0), 1.0);
            shades.push_back(static_cast<std::uint8_t>(std::lround(255 * share)));
        }
    }
};

} // namespace crescendo
