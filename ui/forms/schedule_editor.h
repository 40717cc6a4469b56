#pragma once

#include "ui/forms/settings_form.h"

namespace crescendo::ui {

/// A schedule's kind and parameters.
class ScheduleEditor : public QWidget {
    Q_OBJECT

public:
    ScheduleEditor(Workbench& workbench, Place place, Parameter parameter, QWidget* parent = nullptr);

private:
    void chooseKind(int index);
    void refresh();

    Workbench& workbench_;
    Place place_;
    Parameter parameter_;
    QComboBox* kinds_;
    SettingsForm* form_ = nullptr;
    std::optional<std::string> kind_;
};

} // namespace crescendo::ui
