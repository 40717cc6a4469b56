#pragma once

#include "ui/model/workbench.h"

namespace crescendo::ui {

/// Finds the advice on the batch for the document's data, where it can be watched and stopped. Its final race
/// then replaces the document's runs and plots, in one edit.
void startAdvice(Workbench& workbench);

} // namespace crescendo::ui
