#pragma once

#include "core/data/cell_column.h"
#include "core/logs/log_table.h"
#include "core/settings/options.h"
#include "core/settings/quantities.h"
#include "core/support/monitor.h"

namespace crescendo {

/// What a column of another program's table can mean: the keys of `columns`, named as in trace.csv.
const Parameters& curveColumnParameters();

/// A log whose columns the user has matched with the quantities of a problem.
class CurveTable {
public:
    /// `file` has the path, and any other keys of [data] that say how to read it. Throws an InputError.
    explicit CurveTable(Settings file, const Monitor& monitor = {});

    std::vector<std::string> titles() const;

    /// For each key of `columns`, the column that has its name or one that other programs use for it.
    Settings likelyColumns() const;

    /// The different texts of a column, in their order.
    std::vector<std::string> valuesIn(const std::string& title) const;

    /// The repeats of one curve, by the keys of an imported run. Throws a SettingError.
    std::vector<std::vector<Checkpoint>> repeatsFor(const Options& run, std::size_t rowsOfProblem) const;

    /// Whether that run takes its passes from a column called "epoch".
    bool countsEpochs(const Options& run) const;

private:
    const CellColumn* find(const Value& column) const;
    const CellColumn* columnFor(const Options& run, const std::string& key) const;
    void keepChosen(std::vector<std::size_t>& rows, const Options& run, const char* columnKey,
                    const char* choiceKey) const;
    LogColumns columnsOfLog(const Options& run) const;

    std::vector<CellColumn> columns_;
};

} // namespace crescendo
