#pragma once

#include "ui/common/section.h"
#include "ui/model/workbench.h"

namespace crescendo::ui {

/// What was guessed for the file that was opened, a line each, for as long as the guess stands.
class ChoicesSection : public Section {
    Q_OBJECT

public:
    explicit ChoicesSection(Workbench& workbench, QWidget* parent = nullptr);
};

} // namespace crescendo::ui
