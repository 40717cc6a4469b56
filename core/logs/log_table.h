#pragma once

#include "core/data/cell_column.h"
#include "core/logs/log.h"
#include "core/support/monitor.h"

#include <filesystem>
#include <span>

namespace crescendo {

/// What the columns of a table mean. Any of the four axes may be null.
struct LogColumns {
    const CellColumn* step = nullptr;
    const CellColumn* epoch = nullptr;
    const CellColumn* examples = nullptr;
    const CellColumn* time = nullptr; ///< In seconds; a time since 1970 may be in milliseconds too.
    std::vector<std::pair<std::string, const CellColumn*>> metrics;
};

/// Those rows as one run. An empty cell has no value, and "nan" is one.
Log logOfRows(const LogColumns& columns, std::span<const std::size_t> rows);

/// The rows that have the same texts in all those columns, in the order in which each set begins. Null
/// columns do not count.
std::vector<std::vector<std::size_t>> rowsAlikeIn(std::span<const CellColumn* const> columns,
                                                  std::span<const std::size_t> rows);

/// The cells of a text file's first line; none if it cannot be read.
std::vector<std::string> headingsOfFile(const std::filesystem::path& path);

/// Whether a table with these headings says how far a run has come, and has something else too.
bool couldHeadLog(const std::vector<std::string>& headings);

/// Whether they could hardly be those of a data set: an export's, or a loss or an accuracy beside a count of
/// steps or epochs.
bool surelyHeadLog(const std::vector<std::string>& headings);

/// A CSV log, as Keras, Lightning and most training loops write it, or an export of TensorBoard or Weights &
/// Biases. Throws an InputError if it is none.
LogFile readLogTable(const std::filesystem::path& path, const Monitor& monitor = {});

} // namespace crescendo
