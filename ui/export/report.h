#pragma once

#include "core/results/results.h"

#include <QByteArray>

namespace crescendo::ui {

// The figure, the comparison, and all that is needed to reproduce them.

/// One file that needs no other.
QByteArray reportAsHtml(const Results& results, const std::stop_token& stop = {});
QByteArray reportAsPdf(const Results& results, const std::stop_token& stop = {});

} // namespace crescendo::ui
