#pragma once

#include "ui/panels/timeline.h"

class QMenu;
class QToolBar;

namespace crescendo::ui {

/// Run, stop and continue, and the timeline's commands.
void addRunCommands(Workbench& workbench, Timeline& timeline, QMenu* menu, QToolBar* bar);

} // namespace crescendo::ui
