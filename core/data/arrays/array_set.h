#pragma once

#include "core/data/raw_data.h"

#include <memory>

namespace crescendo {

/// What is known of an array before it is read.
struct ArrayInfo {
    std::string name;               ///< Without ".npy".
    std::vector<std::size_t> shape; ///< Empty for a single value, and for what cannot be read.
    bool holdsNumbers = false;

    /// Whether its last column is the label if nothing else is. Not so for images or a sparse matrix.
    bool isTable = false;

    /// The number of values if they lie along one axis, and otherwise 0.
    std::size_t length() const {
        const auto longAxes = std::ranges::count_if(shape, [](std::size_t axis) { return axis != 1; });
        return shape.empty() || longAxes > 1 ? 0 : std::ranges::max(shape);
    }
    bool isMatrix() const { return holdsNumbers && shape.size() > 1 && length() == 0; }
};

/// Which axis of an array counts the rows of data. The others are flattened into features.
enum class RowAxis : std::uint8_t { First, Last };

/// The named arrays of one file. Each format says what there is and reads it; which array holds the features
/// and which the labels is decided for all formats alike, in array_choice.h.
class ArraySet {
public:
    virtual ~ArraySet() = default;

    virtual std::string format() const = 0;
    virtual const std::vector<ArrayInfo>& arrays() const = 0;

    /// Whether the format's users commonly store one sample in each column.
    virtual bool allowsLastAxis() const { return false; }

    /// Both take one of arrays(), and throw an InputError that says why it cannot be read.
    virtual Matrix readMatrix(const ArrayInfo& array, RowAxis axis) const = 0;
    virtual void readLabels(const ArrayInfo& array, RawData& data) const = 0;
};

/// Gives the data these labels: as numbers if all are, and otherwise as names.
void takeTextLabels(const std::vector<std::string>& texts, RawData& data);

} // namespace crescendo
