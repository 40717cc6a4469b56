#include "ui/panels/goal_switch.h"

#include "ui/common/theme.h"
#include "ui/model/edits.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QRadioButton>

namespace crescendo::ui {

GoalSwitch::GoalSwitch(Workbench& workbench, QWidget* parent) : QWidget(parent), workbench_(workbench) {
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(6, 0, 6, 0);
    row->addWidget(new QLabel(tr("Goal:")));
    addChoice(Goal::GoodEnough, "good enough", tr("Good enough"),
              tr("Which method needs the fewest passes until more training would hardly improve the model? "
                 "Steps are tuned for that."));
    addChoice(
        Goal::Minimum, "exact minimum", tr("Exact minimum"),
        tr("Which method reaches the lowest training loss within the budget? Steps are tuned for that."));
}

void GoalSwitch::addChoice(Goal goal, const char* name, const QString& text, const QString& help) {
    auto* button = new QRadioButton(text);
    button->setObjectName(name);
    button->setToolTip(plainToolTip(help));
    layout()->addWidget(button);
    const auto showGoal = [this, button, goal] {
        if (workbench_.plan().question.goal == goal) {
            button->setChecked(true);
        }
    };
    showGoal();
    connect(&workbench_.document, &Document::changed, this, showGoal);
    connect(button, &QRadioButton::toggled, this, [this, goal](bool isChosen) {
        if (isChosen && workbench_.plan().question.goal != goal) {
            workbench_.document.edit(tr("Change the goal"), withGoal(workbench_.experiment(), goal));
        }
    });
}

} // namespace crescendo::ui
