#include "ui/forms/schedule_editor.h"

#include "core/schedules/schedule.h"
#include "ui/common/theme.h"

#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>

namespace crescendo::ui {

ScheduleEditor::ScheduleEditor(Workbench& workbench, Place place, Parameter parameter, QWidget* parent)
    : QWidget(parent),
      workbench_(workbench),
      place_(std::move(place)),
      parameter_(std::move(parameter)),
      kinds_(makeComboBox(qt(parameter_.title))) {
    kinds_->setObjectName(qt(parameter_.key));
    kinds_->setToolTip(plainToolTip(qt(parameter_.help)));
    kinds_->setPlaceholderText(tr("several, from the file"));
    if (parameter_.fallback.empty()) {
        kinds_->addItem(tr("the method's own"));
    }
    for (const ScheduleKind& kind : scheduleKinds()) {
        kinds_->addItem(qt(kind.name), qt(kind.name));
        kinds_->setItemData(kinds_->count() - 1, plainToolTip(qt(kind.summary + "\n" + kind.formula)),
                            Qt::ToolTipRole);
    }
    auto* label = new QLabel(qt(parameter_.title));
    label->setBuddy(kinds_);
    label->setMinimumWidth(SettingsForm::labelWidth(fontMetrics()));
    auto* top = new QHBoxLayout;
    top->setSpacing(6);
    top->addWidget(label);
    top->addWidget(kinds_, 1);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(3);
    column->addLayout(top);
    connect(kinds_, &QComboBox::activated, this, &ScheduleEditor::chooseKind);
    connect(&workbench.document, &Document::changed, this, &ScheduleEditor::refresh);
    refresh();
}

void ScheduleEditor::chooseKind(int index) {
    const ScheduleKind* kind = findScheduleKind(kinds_->itemData(index).toString().toStdString());
    if (kind == nullptr || kind->name != kind_) {
        workbench_.document.set(place_, kind == nullptr ? Value() : Value(kind->example));
    }
}

void ScheduleEditor::refresh() {
    if (!exists(workbench_.experiment(), place_)) {
        return;
    }
    const std::string name = workbench_.experiment().valueAt(place_.inside("kind")).toPlainText();
    const ScheduleKind* kind = findScheduleKind(name);
    const bool unset = workbench_.experiment().valueAt(place_).empty() && parameter_.fallback.empty();
    kinds_->setCurrentIndex(unset ? 0 : (kind != nullptr ? kinds_->findData(qt(name)) : -1));
    if (std::exchange(kind_, name) == name) {
        return;
    }
    if (form_ != nullptr) {
        std::exchange(form_, nullptr)->dismiss();
    }
    if (kind != nullptr) {
        form_ = new SettingsForm(workbench_);
        form_->addAll(place_, kind->parameters, {"kind"});
        qobject_cast<QVBoxLayout*>(layout())->addWidget(form_);
    }
}

} // namespace crescendo::ui
