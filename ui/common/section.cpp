#include "ui/common/section.h"

#include "ui/common/elided_label.h"
#include "ui/common/theme.h"

#include <QMouseEvent>
#include <QToolButton>
#include <QVBoxLayout>

namespace crescendo::ui {

Section::Section(const QString& title, QWidget* parent)
    : QWidget(parent),
      heading_(new QToolButton),
      summary_(new ElidedLabel),
      header_(new QHBoxLayout),
      body_(new QVBoxLayout) {
    heading_->setObjectName("heading");
    heading_->setText(title);
    heading_->setIcon(icon("expanded"));
    heading_->setIconSize({14, 14});
    heading_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    heading_->setAutoRaise(true);
    QFont bold = font();
    bold.setBold(true);
    heading_->setFont(bold);
    header_->setSpacing(0);
    header_->addWidget(heading_);
    header_->addWidget(summary_, 1);
    auto* contents = new QWidget;
    contents->setLayout(body_);
    body_->setContentsMargins(4, 0, 0, 0);
    body_->setSpacing(3);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(2);
    column->addLayout(header_);
    column->addWidget(contents);
    connect(heading_, &QToolButton::clicked, this, [this] { setFolded(!isFolded()); });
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

void Section::setSummary(const QString& summary) {
    summary_->setText(summary);
}

bool Section::isFolded() const {
    return body_->parentWidget()->isHidden();
}

void Section::setFolded(bool folded) {
    body_->parentWidget()->setHidden(folded);
    heading_->setIcon(icon(folded ? "collapsed" : "expanded"));
}

void Section::mousePressEvent(QMouseEvent* event) {
    if (!summary_->text().isEmpty() && summary_->geometry().contains(event->position().toPoint())) {
        setFolded(!isFolded());
    }
}

} // namespace crescendo::ui
