// The field for anything that is typed: numbers, formulas, lists, names and paths.
#include "core/support/text.h"
#include "ui/common/file_dialogs.h"
#include "ui/common/theme.h"
#include "ui/forms/fields.h"
#include "ui/forms/value_text.h"

#include <QKeyEvent>
#include <QLayout>
#include <QLineEdit>
#include <QMenu>
#include <QSlider>
#include <QTimer>

namespace crescendo::ui {
namespace {

/// Leaves Undo and Redo to the document, whose history has the typing too, and Ctrl+E to Export.
class LineEdit final : public QLineEdit {
public:
    /// Puts the setting's value back in place of a refused text, and tells whether there was one.
    std::function<bool(bool onlyAsks)> takeBack;

    bool event(QEvent* event) override {
        const bool isShortcut = event->type() == QEvent::ShortcutOverride;
        if (!isShortcut && event->type() != QEvent::KeyPress) {
            return QLineEdit::event(event);
        }
        const auto& key = dynamic_cast<const QKeyEvent&>(*event);
        const bool undoes = key.matches(QKeySequence::Undo) && !isModified();
        const bool redoes = key.matches(QKeySequence::Redo) && !isModified();
        if (undoes && takeBack(isShortcut)) {
            event->accept();
            return true;
        }
        if (isShortcut && (undoes || redoes || key.keyCombination() == (Qt::CTRL | Qt::Key_E))) {
            return false;
        }
        return QLineEdit::event(event);
    }
    QSize sizeHint() const override { return {70, QLineEdit::sizeHint().height()}; }
};

/// A slider over the powers of two, in quarters, that a parameter usually takes.
class LogScale {
public:
    explicit LogScale(const Parameter& parameter)
        : whole_(parameter.key == "size" || parameter.key == "batch"),
          offset_(parameter.key == "factor" ? 1 : 0),
          belowOne_(parameter.range.high == 1) {
        std::tie(lowest_, highest_) =
            whole_ ? std::pair(0, 14) : (parameter.key == "step" ? std::pair(-20, 8) : std::pair(-16, 3));
        if (belowOne_ || offset_ > 0) {
            std::tie(lowest_, highest_) = belowOne_ ? std::pair(1, 12) : std::pair(-10, 2);
        }
    }

    int first() const { return 4 * lowest_; }
    int last() const { return 4 * highest_; }

    double valueAt(int position) const {
        const double power =
            parseNumber(formatRounded(std::exp2((belowOne_ ? -position : position) / 4.0), 2)).value_or(1);
        const double value = whole_ ? std::round(power) : (belowOne_ ? 1 - power : offset_ + power);
        return parseNumber(formatRounded(value, 10)).value_or(value);
    }

    int positionOf(double value) const {
        const double exponent = belowOne_ ? -std::log2(1 - value) : std::log2(value - offset_);
        return std::isnan(exponent)
                   ? first()
                   : static_cast<int>(std::lround(std::clamp(4 * exponent, real(first()), real(last()))));
    }

private:
    bool whole_;
    double offset_;
    bool belowOne_;
    int lowest_ = 0;
    int highest_ = 0;
};

class TextField final : public Field {
public:
    TextField(const Parameter& parameter, Traits traits, QWidget* parent)
        : Field(parameter, parent), traits_(traits), scale_(parameter), edit_(new LineEdit) {
        setEditor(edit_);
        edit_->setPlaceholderText(
            qt(parameter.fallback.empty() ? parameter.unset : parameter.fallback.toPlainText()));
        edit_->takeBack = [this](bool onlyAsks) {
            const bool wasRefused = isRefused_;
            if (wasRefused && !onlyAsks) {
                choose(Value(shown_), false);
            }
            return wasRefused;
        };
        typing_.setSingleShot(true);
        typing_.setInterval(400);
        connect(&typing_, &QTimer::timeout, this, [this] { apply(); });
        connect(edit_, &QLineEdit::editingFinished, this, [this] { apply(); });
        if (traits.appliesWhileTyping) {
            connect(edit_, &QLineEdit::textEdited, &typing_, qOverload<>(&QTimer::start));
        }
        if (parameter.words.size() > 1) {
            addWordMenu(parameter.words);
        } else if (traits.allowsSweep && !std::isnan(parameter.usual)) {
            std::vector<std::string> words = parameter.words;
            words.emplace_back("tune");
            addWordMenu(words);
        }
        if (parameter.kind == Kind::Path) {
            addBrowseButton();
        }
        if (traits.hasSlider) {
            addSlider();
        }
    }

    /// The editor loses the focus, and signals that, only after this part of the field is gone.
    ~TextField() override { edit_->disconnect(this); }

    void showValue(const Value& value) override {
        // The user's own spelling, and a value still being typed or refused, stay until the setting changes.
        if (std::exchange(shown_, value) != value && value != applied_) {
            isRefused_ = false;
            edit_->setText(qt(value.toPlainText()));
            edit_->setCursorPosition(parameter().kind == Kind::Path ? static_cast<int>(edit_->text().size())
                                                                    : 0);
        }
        applied_.reset();
        placeSlider();
    }

    void setResolved(double number) override {
        resolved_ = number;
        placeSlider();
    }

private:
    void apply() {
        typing_.stop();
        if (!edit_->isModified()) {
            return;
        }
        edit_->setModified(false);
        isRefused_ = true;
        try {
            applied_ = valueFromText(edit_->text(), parameter(), traits_.allowsSweep);
        } catch (const InputError& error) {
            emit refused(error.what());
            return;
        }
        const Value typed = *applied_;
        emit edited(typed, true);
        isRefused_ = shown_ != typed;
        applied_.reset();
    }

    void choose(const Value& value, bool continuous) {
        isRefused_ = false;
        edit_->setText(qt(value.toPlainText()));
        emit edited(value, continuous);
    }

    void addWordMenu(const std::vector<std::string>& words) {
        auto* menu = new QMenu(this);
        for (const std::string& word : words) {
            menu->addAction(qt(word), this, [this, word] { choose(word, false); });
        }
        QAction* open = edit_->addAction(icon("expanded"), QLineEdit::TrailingPosition);
        open->setText(tr("Keywords"));
        connect(open, &QAction::triggered, this,
                [this, menu] { menu->popup(edit_->mapToGlobal(edit_->rect().bottomLeft())); });
    }

    void addBrowseButton() {
        QAction* browse = edit_->addAction(icon("open"), QLineEdit::TrailingPosition);
        browse->setText(tr("Browse"));
        connect(browse, &QAction::triggered, this, [this] {
            askForFile(this, qt(parameter().title), {tr("All files (*)")},
                       [this](const QString& path) { choose(path.toStdString(), false); });
        });
    }

    void addSlider() {
        slider_ = new QSlider(Qt::Horizontal);
        slider_->setObjectName(qt(parameter().key + " slider"));
        slider_->setAccessibleName(qt(parameter().title));
        slider_->setRange(scale_.first(), scale_.last());
        slider_->setPageStep(4);
        ignoreWheelWithoutFocus(slider_);
        layout()->addWidget(slider_);
        connect(slider_, &QSlider::valueChanged, this, [this](int position) {
            dragged_ = scale_.valueAt(position);
            choose(dragged_, true);
        });
    }

    void placeSlider() {
        const Value& value = shown_.empty() ? parameter().fallback : shown_;
        const double number = value.isNumber() ? value.number() : resolved_;
        if (slider_ != nullptr) {
            slider_->setHidden(value.isList()); // It would replace the sweep, which needs the room.
        }
        if (slider_ != nullptr && !std::isnan(number) && number != dragged_) {
            const QSignalBlocker quiet(slider_);
            slider_->setValue(scale_.positionOf(number));
            dragged_ = notANumber;
        }
    }

    Traits traits_;
    LogScale scale_;
    LineEdit* edit_;
    QSlider* slider_ = nullptr;
    QTimer typing_;
    Value shown_;
    std::optional<Value> applied_;
    bool isRefused_ = false; ///< Whether the text is one that the document did not take.
    double resolved_ = notANumber;
    double dragged_ = notANumber;
};

} // namespace

Field* makeTextField(const Parameter& parameter, Field::Traits traits, QWidget* parent) {
    return new TextField(parameter, traits, parent);
}

} // namespace crescendo::ui
