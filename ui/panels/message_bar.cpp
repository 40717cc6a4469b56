#include "ui/panels/message_bar.h"

#include "ui/common/theme.h"
#include "ui/common/wording.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QToolButton>

namespace crescendo::ui {

MessageBar::MessageBar(QWidget* parent) : QFrame(parent), label_(makeNote()) {
    setAutoFillBackground(true);
    label_->setForegroundRole(QPalette::WindowText);
    label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* sign = new QLabel;
    sign->setObjectName("sign");
    auto* close = new QToolButton;
    close->setIcon(icon("close"));
    close->setAutoRaise(true);
    close->setAccessibleName(tr("Close the message"));
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(8, 4, 4, 4);
    row->addWidget(sign);
    row->addWidget(label_, 1);
    row->addWidget(close);
    connect(close, &QToolButton::clicked, this, &QWidget::hide);
    hide();
}

void MessageBar::showError(const QString& message) {
    QColor tint = errorColor();
    tint.setAlpha(45);
    QPalette colors;
    colors.setColor(QPalette::Window, tint);
    setPalette(colors);
    findChild<QLabel*>("sign")->setPixmap(icon("warning").pixmap({18, 18}, devicePixelRatioF()));
    label_->setText(inWindowWords(message));
    show();
}

QString MessageBar::text() const {
    return isHidden() ? QString() : label_->text();
}

} // namespace crescendo::ui
