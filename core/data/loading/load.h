#pragma once

#include "core/data/dataset.h"
#include "core/settings/options.h"
#include "core/support/monitor.h"

namespace crescendo {

/// The keys of [data], which depend on whether it names a file or a generator, and on which generator.
const Parameters& dataParameters(const Settings& data);

/// Throws a SettingError if anything in [data] is wrong that shows without reading a file.
Options checkedDataOptions(const Settings& data);

/// Reads or generates the rows, chooses among them, fills and scales them, and picks dense or sparse storage.
/// If that fails, `report` still gets what was found out about the file.
std::shared_ptr<const Dataset> loadDataset(const Settings& settings, std::uint64_t seed,
                                           const Monitor& monitor = {}, ImportReport* report = nullptr);

/// Reads the table that [data] names and profiles all its columns, without choosing a label. So it works
/// where a load is refused because the last column cannot be the label. Empty unless the file is delimited
/// text, a workbook or ARFF; other files are not read beyond their opening.
std::vector<ColumnProfile> profileTable(const Settings& settings, const Monitor& monitor = {});

} // namespace crescendo
