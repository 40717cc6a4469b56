#include "ui/forms/method_picker.h"

#include "core/methods/catalogue.h"
#include "core/schedules/schedule.h"
#include "ui/common/wording.h"
#include "ui/figure/figure.h"

#include <QDialogButtonBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QScreen>
#include <QTreeWidget>

namespace crescendo::ui {

MethodPicker::MethodPicker(QWidget* parent)
    : QDialog(parent), list_(new QTreeWidget), description_(new QLabel) {
    setWindowTitle(tr("Add a method"));
    list_->setAccessibleName(tr("Methods"));
    list_->setHeaderHidden(true);
    list_->setRootIsDecorated(false);
    list_->setItemsExpandable(false);
    list_->setFixedWidth(15 * fontMetrics().height());
    description_->setObjectName("description");
    description_->setWordWrap(true);
    description_->setAlignment(Qt::AlignTop);
    description_->setMargin(10);
    description_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    QPushButton* add = buttons->addButton(tr("&Add"), QDialogButtonBox::AcceptRole);
    const auto addOffer = [&](const char* name, const QString& text, const QString& help,
                              void (MethodPicker::*signal)()) {
        QPushButton* button = buttons->addButton(text, QDialogButtonBox::ResetRole);
        button->setObjectName(name);
        button->setToolTip(help);
        connect(button, &QPushButton::clicked, this, [this, signal] {
            accept();
            emit(this->*signal)();
        });
    };
    addOffer("standard set", tr("The &standard set"),
             tr("The growing-sample methods and their usual rivals, all tuned alike"),
             &MethodPicker::standardSetPicked);
    addOffer("own method", tr("Your &own method…"),
             tr("Ten lines of Python, which start from a working example"), &MethodPicker::ownMethodPicked);
    addOffer("own curves", tr("Curves from a &file…"),
             tr("What another program has recorded on the same problem"), &MethodPicker::curvesPicked);
    auto* row = new QHBoxLayout;
    row->addWidget(list_);
    row->addWidget(description_, 1);
    auto* column = new QVBoxLayout(this);
    column->addLayout(row, 1);
    column->addWidget(buttons);
    add->setDefault(true);
    connect(list_, &QTreeWidget::currentItemChanged, this, &MethodPicker::describeCurrent);
    connect(list_, &QTreeWidget::itemDoubleClicked, this, &MethodPicker::pickCurrent);
    connect(buttons, &QDialogButtonBox::accepted, this, &MethodPicker::pickCurrent);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    fillList();
    const int lines = static_cast<int>(choices_.size()) + list_->topLevelItemCount();
    const int wanted = (lines + 4) * list_->sizeHintForRow(0);
    resize(48 * fontMetrics().height(), std::min(wanted, screen()->availableGeometry().height() * 9 / 10));
}

void MethodPicker::addChoice(QTreeWidgetItem* heading, const Method& method, const Method::Preset& preset) {
    Choice choice{qt(preset.title), qt(preset.summary), qt(preset.formula), qt(preset.source),
                  preset.settings};
    choice.run.set("method", method.name);
    choice.run = withStepTuned(choice.run);
    if (preset.settings.contains("schedule")) {
        choice.formula +=
            "\n" + qt(findScheduleKind(preset.settings["schedule"].table()["kind"].text())->formula);
    }
    (new QTreeWidgetItem(heading, {choice.title}))
        ->setData(0, Qt::UserRole, static_cast<uint>(choices_.size()));
    choices_.push_back(std::move(choice));
}

void MethodPicker::fillList() {
    for (const char* name : family::inOrder) {
        auto* heading = new QTreeWidgetItem(list_, {name});
        QFont bold = font();
        bold.setBold(true);
        heading->setFont(0, bold);
        heading->setForeground(0, palette().text());
        heading->setFlags(Qt::ItemIsEnabled);
        for (const Method& method : methods()) {
            for (const Method::Preset& preset : method.presets) {
                if (preset.family == name) {
                    addChoice(heading, method, preset);
                }
            }
        }
    }
    list_->expandAll();
    list_->setCurrentItem(list_->topLevelItem(0)->child(0));
}

const MethodPicker::Choice* MethodPicker::current() const {
    const QTreeWidgetItem* item = list_->currentItem();
    return item == nullptr || item->parent() == nullptr ? nullptr
                                                        : &choices_.at(item->data(0, Qt::UserRole).toUInt());
}

void MethodPicker::describeCurrent() {
    const Choice* choice = current();
    if (choice == nullptr) {
        description_->setText(tr("Choose a method from the list."));
        return;
    }
    description_->setText(
        tr("<h2>%1</h2><p>%2</p><h4>Rule</h4><p>%3</p><h4>Source</h4><p>%4</p><h4>Notation</h4>"
           "<p>%5</p>")
            .arg(choice->title.toHtmlEscaped(), choice->summary.toHtmlEscaped(),
                 choice->formula.toHtmlEscaped().replace('\n', "<br>"), choice->source.toHtmlEscaped(),
                 notationOfMethods()));
}

void MethodPicker::pickCurrent() {
    if (const Choice* choice = current()) {
        accept();
        emit picked(choice->run);
    }
}

} // namespace crescendo::ui
