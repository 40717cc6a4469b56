#pragma once

#include "core/data/dataset.h"
#include "core/data/raw_data.h"
#include "core/settings/options.h"
#include "core/support/monitor.h"

// The PyTorch Datasets that a script's data() returns. Their items stay in the script's processes, with their
// shapes and any augmentation. Here each is a row with its label, whose first feature is its position in both
// Datasets, from 1, so that rows are chosen and held out as those of any file.
namespace crescendo {

inline constexpr const char* scriptDataFormat = "script";

/// Whether `path` in [data] is that of a Python file.
bool namesScript(const Value& path);

/// Runs the script, if the policy on scripts allows it.
RawPair readScriptData(const Options& options, const Monitor& monitor);

/// The rows' positions in both Datasets, from 0.
Vector itemsOf(const LabelledRows& rows);

} // namespace crescendo
