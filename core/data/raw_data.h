#pragma once

#include "core/data/import_report.h"
#include "core/data/matrix_builder.h"
#include "core/data/structured_rows.h"

namespace crescendo {

/// Rows as a reader gives them, before they are chosen, split or scaled. NaN is a missing number or label.
struct RawData {
    std::string format;
    Matrix matrix;
    Vector labels; ///< Numbers, or positions in `labelNames` where that is not empty.
    std::vector<std::string> labelNames;
    std::vector<std::string> featureNames;
    bool usesIndexZero = false; ///< LIBSVM only.
    std::vector<std::string> warnings;
    std::string missingNumber; ///< A table's cell that gave a NaN, quoted for the warning about them.
    /// In place of the matrix and the labels. The last `testItems` are from the test file.
    std::variant<std::monostate, TaggedText, ImageSet, Survey> items;
    std::size_t testItems = 0;

    bool isStructured() const { return !std::holds_alternative<std::monostate>(items); }
};

/// Training and test rows with the same features and label codes. The test part may be empty; names and
/// warnings are all in the training part.
struct RawPair {
    RawData train;
    RawData test;
};

/// Throws an InputError if what has been read of a file so far is beyond the limits or the memory.
void requireRoom(const std::string& fileName, std::size_t rows, double bytes);

} // namespace crescendo
