#include "ui/common/section.h"

#include "ui/common/theme.h"

#include <QToolButton>
#include <QVBoxLayout>

namespace crescendo::ui {

Section::Section(const QString& title, QWidget* parent)
    : QWidget(parent), header_(new QHBoxLayout), body_(new QVBoxLayout) {
    auto* heading = new QToolButton;
    heading->setObjectName("heading");
    heading->setText(title);
    heading->setIcon(icon("expanded"));
    heading->setIconSize({14, 14});
    heading->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    heading->setAutoRaise(true);
    QFont bold = font();
    bold.setBold(true);
    heading->setFont(bold);
    header_->setSpacing(0);
    header_->addWidget(heading);
    header_->addStretch();
    auto* contents = new QWidget;
    contents->setLayout(body_);
    body_->setContentsMargins(4, 0, 0, 0);
    body_->setSpacing(3);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(2);
    column->addLayout(header_);
    column->addWidget(contents);
    connect(heading, &QToolButton::clicked, contents, [heading, contents] {
        contents->setVisible(contents->isHidden());
        heading->setIcon(icon(contents->isHidden() ? "collapsed" : "expanded"));
    });
}

void Section::addButton(QAction* action, Qt::ToolButtonStyle style) {
    auto* button = new QToolButton;
    button->setDefaultAction(action);
    button->setToolButtonStyle(style);
    button->setAutoRaise(true);
    button->setIconSize({16, 16});
    button->setAccessibleName(action->iconText());
    header_->addWidget(button);
}

void Section::unfold() {
    if (body_->parentWidget()->isHidden()) {
        findChild<QToolButton*>("heading")->click();
    }
}

} // namespace crescendo::ui
