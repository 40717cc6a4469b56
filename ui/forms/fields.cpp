#include "ui/forms/fields.h"

#include "core/support/errors.h"
#include "ui/common/theme.h"

#include <QCheckBox>
#include <QColorDialog>
#include <QComboBox>
#include <QEvent>
#include <QHBoxLayout>
#include <QMenu>
#include <QPushButton>

namespace crescendo::ui {
namespace {

class WheelGuard final : public QObject {
public:
    using QObject::QObject;

    bool eventFilter(QObject* watched, QEvent* event) override {
        if (event->type() != QEvent::Wheel || qobject_cast<QWidget*>(watched)->hasFocus()) {
            return false;
        }
        event->ignore();
        return true;
    }
};

class FlagField final : public Field {
public:
    FlagField(const Parameter& parameter, QWidget* parent) : Field(parameter, parent), box_(new QCheckBox) {
        setEditor(box_);
        connect(box_, &QCheckBox::clicked, this, [this](bool on) {
            emit edited(Value(on) == this->parameter().fallback ? Value() : Value(on), false);
        });
    }

    void showValue(const Value& value) override {
        box_->setChecked((value.empty() ? parameter().fallback : value) == Value(true));
        box_->setText(value.isList() ? qt(value.toPlainText()) : QString());
    }

private:
    QCheckBox* box_;
};

class ChoiceField final : public Field {
public:
    ChoiceField(const Parameter& parameter, QWidget* parent)
        : Field(parameter, parent), box_(makeComboBox({})) {
        for (const std::string& word : parameter.words) {
            box_->addItem(qt(word));
        }
        setEditor(box_);
        connect(box_, &QComboBox::textActivated, this, [this](const QString& word) {
            const Value value(word.toStdString());
            emit edited(value == this->parameter().fallback ? Value() : value, false);
        });
    }

    void showValue(const Value& value) override {
        const QString text = qt((value.empty() ? parameter().fallback : value).toPlainText());
        box_->setPlaceholderText(text); // Seen only for a sweep, which is none of the items.
        box_->setCurrentIndex(box_->findText(text));
    }

private:
    QComboBox* box_;
};

class ChoicesField final : public Field {
public:
    ChoicesField(const Parameter& parameter, QWidget* parent)
        : Field(parameter, parent), button_(new QPushButton) {
        button_->setAutoDefault(false); // In a dialog, Enter in another field would open the menu.
        button_->setMenu(new QMenu(button_));
        for (const std::string& word : parameter.words) {
            QAction* action = button_->menu()->addAction(qt(word).replace('&', "&&"));
            action->setData(qt(word));
            action->setCheckable(true);
        }
        setEditor(button_);
        connect(button_->menu(), &QMenu::triggered, this, [this] {
            Value::List chosen;
            for (const QAction* action : button_->menu()->actions()) {
                if (action->isChecked()) {
                    chosen.emplace_back(action->data().toString().toStdString());
                }
            }
            emit edited(chosen, false);
        });
    }

    void showValue(const Value& value) override {
        const Value::List chosen = (value.empty() ? parameter().fallback : value).items();
        for (QAction* action : button_->menu()->actions()) {
            action->setChecked(std::ranges::count(chosen, Value(action->data().toString().toStdString())) >
                               0);
        }
        button_->setText(tr("%1 chosen").arg(chosen.size()));
    }

private:
    QPushButton* button_;
};

class ColorField final : public Field {
public:
    ColorField(const Parameter& parameter, QWidget* parent)
        : Field(parameter, parent), button_(new QPushButton) {
        auto* menu = new QMenu(button_);
        const QStringList names =
            tr("Blue,Vermilion,Green,Pink,Orange,Sky,Indigo,Wine,Olive,Grey,Violet,Brown").split(',');
        invariant(names.size() == paletteSize, "every colour of the palette has a name");
        for (int i = 0; i < paletteSize; ++i) {
            menu->addAction(swatch(paletteColor(i)), names[i], this, [this, i] { choose(paletteColor(i)); });
        }
        menu->addAction(tr("Other…"), this, [this] {
            auto* dialog = new QColorDialog(color_, this);
            dialog->setAttribute(Qt::WA_DeleteOnClose);
            connect(dialog, &QColorDialog::colorSelected, this,
                    [this](const QColor& color) { choose(color); });
            dialog->open();
        });
        button_->setMenu(menu);
        setEditor(button_);
    }

    void showValue(const Value& value) override {
        color_ = QColor(qt(value.toPlainText()));
        button_->setIcon(color_.isValid() ? swatch(color_) : QIcon());
        button_->setText(color_.isValid() ? color_.name() : tr("automatic"));
    }

private:
    void choose(const QColor& color) { emit edited(color.name().toStdString(), false); }

    QPushButton* button_;
    QColor color_;
};

} // namespace

Field::Field(Parameter parameter, QWidget* parent) : QWidget(parent), parameter_(std::move(parameter)) {
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(6);
    setToolTip(plainToolTip(qt(parameter_.help + "\nIn the experiment file: " + parameter_.key)));
}

void Field::setEditor(QWidget* editor) {
    layout()->addWidget(editor);
    setFocusProxy(editor);
    editor->setObjectName(qt(parameter_.key));
    editor->setAccessibleName(qt(parameter_.title));
    editor->setAccessibleDescription(qt(parameter_.help));
}

Field* Field::create(const Parameter& parameter, Traits traits, QWidget* parent) {
    switch (parameter.kind) {
    case Kind::Flag:
        return new FlagField(parameter, parent);
    case Kind::Choice:
        return new ChoiceField(parameter, parent);
    case Kind::Choices:
        return new ChoicesField(parameter, parent);
    case Kind::Color:
        return new ColorField(parameter, parent);
    default:
        return makeTextField(parameter, traits, parent);
    }
}

void ignoreWheelWithoutFocus(QWidget* widget) {
    widget->setFocusPolicy(Qt::StrongFocus);
    widget->installEventFilter(new WheelGuard(widget));
}

QComboBox* makeComboBox(const QString& accessibleName, QWidget* parent) {
    auto* box = new QComboBox(parent);
    box->setAccessibleName(accessibleName);
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(6);
    box->setMaxVisibleItems(30);
    ignoreWheelWithoutFocus(box);
    return box;
}

void setItems(QComboBox* box, const QStringList& items) {
    QStringList present;
    for (int i = 0; i < box->count(); ++i) {
        present << box->itemText(i);
    }
    if (present != items) {
        const int current = box->currentIndex();
        box->clear();
        box->addItems(items);
        box->setCurrentIndex(std::max(0, std::min(current, box->count() - 1)));
    }
}

} // namespace crescendo::ui
