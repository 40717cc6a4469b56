#pragma once

#include "ui/common/section.h"
#include "ui/forms/settings_form.h"

namespace crescendo::ui {

/// Where the data come from, what they hold, and how they are split and scaled.
class DataSection : public Section {
    Q_OBJECT

public:
    explicit DataSection(Workbench& workbench, QWidget* parent = nullptr);

    /// A button beside the source.
    void addCommand(QAction* action);

private:
    void showSettings();
    void makeForm(const Settings& data);
    void showSummary();

    Workbench& workbench_;
    QComboBox* source_;
    QLabel* summary_;
    QHBoxLayout* top_;
    SettingsForm* form_ = nullptr;
    const Parameters* parameters_ = nullptr;
};

} // namespace crescendo::ui
