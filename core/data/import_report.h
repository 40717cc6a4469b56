#pragma once

#include "core/data/column_profile.h"
#include "core/settings/value.h"

namespace crescendo {

inline bool isTableFormat(std::string_view format) {
    return format == "csv" || format == "xlsx" || format == "arff" || format == "table" ||
           format == "parquet" || format == "feather";
}

/// How a file was understood, for showing to the user and for choosing better settings.
struct ImportReport {
    static constexpr std::size_t mostRows = 100;
    static constexpr std::size_t mostCells = 200;

    struct Column {
        std::string name;
        std::string description;
        bool used = true;
    };

    std::string format;
    Settings found; ///< What the automatic settings came to.
    std::vector<std::string> sheets;
    std::vector<Column> columns;                ///< Empty unless the file is a table.
    std::vector<std::vector<std::string>> rows; ///< The first ones, as they are written.

    /// The label's column or array. The name is empty if it has none, and the position, from 1, is 0 if the
    /// labels are no column. Both are so for LIBSVM, CoNLL and generated data.
    std::string labelName;
    std::size_t labelPosition = 0;

    /// Every column of a table in the file's order, the label and those left out too; empty for other
    /// formats.
    std::vector<ColumnProfile> profile;

    /// The label's name, or "column 3", or nothing.
    std::string labelTitle() const {
        return labelName.empty() && labelPosition > 0 ? "column " + std::to_string(labelPosition) : labelName;
    }
};

} // namespace crescendo
