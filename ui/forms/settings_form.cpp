#include "ui/forms/settings_form.h"

#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/forms/schedule_editor.h"

#include <QFontDatabase>
#include <QGridLayout>
#include <QLabel>
#include <QPlainTextEdit>
#include <QToolButton>

namespace crescendo::ui {
namespace {

QGridLayout* makeGrid(const QFontMetrics& metrics) {
    auto* grid = new QGridLayout;
    grid->setContentsMargins({});
    grid->setHorizontalSpacing(6);
    grid->setVerticalSpacing(3);
    grid->setColumnMinimumWidth(0, SettingsForm::labelWidth(metrics));
    grid->setColumnStretch(1, 1);
    return grid;
}

Field::Traits traitsFor(const Place& table, const Parameter& parameter) {
    const bool inRun = table.section == "run";
    const std::array<std::string, 5> sliding{"step", "rate", "size", "factor", "batch"};
    return {.allowsSweep = inRun,
            .appliesWhileTyping = inRun || table.section == "figure" || table.section == "plot",
            .hasSlider =
                inRun && parameter.kind == Kind::Formula && std::ranges::count(sliding, parameter.key) > 0};
}

QString sentence(QString text) {
    if (!text.isEmpty() && text[0].unicode() < 128) {
        text[0] = text[0].toUpper();
    }
    return text.endsWith('.') ? text : text + '.';
}

/// Shows the text of its property "message", with its lines unbroken.
QToolButton* makeTracebackButton() {
    auto* button = new QToolButton;
    button->setObjectName("traceback");
    button->setText(QObject::tr("Show the Traceback…"));
    button->hide();
    QObject::connect(button, &QToolButton::clicked, button, [button] {
        auto* view = new QPlainTextEdit(button->property("message").toString(), button->window());
        view->setWindowFlag(Qt::Dialog);
        view->setAttribute(Qt::WA_DeleteOnClose);
        view->setWindowTitle(QObject::tr("Traceback"));
        view->setReadOnly(true);
        view->setLineWrapMode(QPlainTextEdit::NoWrap);
        view->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
        view->resize(QSize(52, 18) * view->fontMetrics().height());
        view->show();
    });
    return button;
}

} // namespace

bool exists(const Experiment& experiment, const Place& place) {
    if (place.section == "case") {
        return place.index < std::ssize(experiment.cases);
    }
    return place.index < 0 ||
           place.index < std::ssize(place.section == "run" ? experiment.runs : experiment.effectivePlots());
}

int SettingsForm::labelWidth(const QFontMetrics& metrics) {
    return metrics.horizontalAdvance("Of a sweep, keep");
}

SettingsForm::SettingsForm(Workbench& workbench, QWidget* parent)
    : QWidget(parent), workbench_(workbench), mainGrid_(makeGrid(fontMetrics())) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(3);
    column->addLayout(mainGrid_);
    connect(&workbench.document, &Document::changed, this, &SettingsForm::refresh);
    connect(&workbench.runs, &RunController::resultsChanged, this, &SettingsForm::showMessages);
}

void SettingsForm::addFold() {
    fold_ = new QToolButton;
    fold_->setObjectName("more options");
    fold_->setCheckable(true);
    fold_->setAutoRaise(true);
    fold_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    fold_->setIconSize({12, 12});
    fold_->setIcon(icon("collapsed"));
    auto* folded = new QWidget;
    foldedGrid_ = makeGrid(fontMetrics());
    folded->setLayout(foldedGrid_);
    folded->hide();
    layout()->addWidget(fold_);
    layout()->addWidget(folded);
    connect(fold_, &QToolButton::toggled, folded, [this, folded](bool open) {
        folded->setVisible(open);
        fold_->setIcon(icon(open ? "expanded" : "collapsed"));
    });
}

void SettingsForm::add(const Place& table, const Parameter& parameter) {
    if (parameter.advanced && fold_ == nullptr) {
        addFold();
    }
    QGridLayout* grid = parameter.advanced ? foldedGrid_ : mainGrid_;
    const int line = grid->rowCount();
    Row row{.place = table.inside(parameter.key), .message = makeNote(), .folded = parameter.advanced};
    if (parameter.kind == Kind::Schedule) {
        grid->addWidget(new ScheduleEditor(workbench_, row.place, parameter), line, 0, 1, 2);
    } else {
        row.field = Field::create(parameter, traitsFor(table, parameter));
        auto* label = new QLabel(qt(parameter.title));
        label->setBuddy(row.field);
        label->setToolTip(row.field->toolTip());
        grid->addWidget(label, line, 0);
        grid->addWidget(row.field, line, 1);
        const std::size_t index = rows_.size();
        connect(row.field, &Field::edited, this,
                [this, index](const Value& value, bool continuous) { commit(index, value, continuous); });
        connect(row.field, &Field::refused, this, [this, index](const QString& reason) {
            rows_[index].refusal = reason;
            showMessages();
        });
    }
    row.message->setObjectName(qt(parameter.key + " message"));
    row.message->hide();
    grid->addWidget(row.message, line + 1, 0, 1, 2);
    row.traceback = makeTracebackButton();
    grid->addWidget(row.traceback, line + 2, 0, 1, 2, Qt::AlignLeft);
    rows_.push_back(std::move(row));
    refresh();
}

void SettingsForm::addAll(const Place& table, const Parameters& parameters,
                          const std::vector<std::string>& excepted) {
    // The folded ones last, which is the order that the Tab key then follows.
    for (const bool advanced : {false, true}) {
        for (const Parameter& parameter : parameters) {
            if (parameter.advanced == advanced && std::ranges::count(excepted, parameter.key) == 0) {
                add(table, parameter);
            }
        }
    }
}

void SettingsForm::dismiss() {
    dismissed_ = true;
    for (SettingsForm* form : findChildren<SettingsForm*>()) {
        form->dismissed_ = true;
    }
    hide();
    setObjectName({});
    deleteLater();
}

void SettingsForm::commit(std::size_t index, const Value& value, bool continuous) {
    const Place place = rows_[index].place;
    if (dismissed_ || !exists(workbench_.experiment(), place)) {
        return;
    }
    try {
        rows_[index].refusal.clear();
        workbench_.document.set(place, value, continuous);
    } catch (const SettingError& error) {
        rows_[index].refusal = error.place() == place ? qt(error.reason()) : error.what();
    }
    showMessages();
}

void SettingsForm::setHint(const std::string& key, const QString& hint, double number) {
    for (Row& row : rows_) {
        if (row.place.key == key && row.field != nullptr) {
            row.field->setResolved(number);
            if (std::exchange(row.hint, hint) != hint) {
                showMessages();
            }
        }
    }
}

void SettingsForm::refresh() {
    int foldedAndSet = 0;
    for (Row& row : rows_) {
        if (dismissed_ || !exists(workbench_.experiment(), row.place)) {
            return;
        }
        const Value value = workbench_.experiment().valueAt(row.place);
        if (std::exchange(row.shown, value) != value) {
            row.refusal.clear();
        }
        if (row.field != nullptr) {
            row.field->showValue(value);
        }
        foldedAndSet +=
            row.folded && !value.empty() && row.place.key != "color" && row.place.key != "title" ? 1 : 0;
    }
    if (fold_ != nullptr) {
        fold_->setText(foldedAndSet == 0 ? tr("More options")
                                         : tr("More options (%1 set)").arg(foldedAndSet));
    }
    showMessages();
}

void SettingsForm::showMessages() {
    const std::vector<SettingError> faults = workbench_.runs.faults();
    for (const Row& row : rows_) {
        const auto fault = std::ranges::find(faults, row.place, &SettingError::place);
        const QString error =
            row.refusal.isEmpty() && fault != faults.end() ? qt(fault->reason()) : row.refusal;
        // What follows a first line is a traceback, which needs a wider place than this.
        const QString text = error.isEmpty() ? row.hint : sentence(inWindowWords(error.section('\n', 0, 0)));
        row.traceback->setProperty("message", error);
        row.traceback->setVisible(error.contains('\n'));
        if (text == row.message->text()) {
            continue;
        }
        QPalette palette;
        if (!error.isEmpty()) {
            palette.setColor(QPalette::PlaceholderText, errorColor());
        }
        row.message->setPalette(palette);
        row.message->setText(text);
        row.message->setVisible(!text.isEmpty());
        row.message->setIndent(error.isEmpty() ? labelWidth(fontMetrics()) + 8 : 0);
        if (row.folded && !error.isEmpty()) {
            fold_->setChecked(true);
        }
    }
}

} // namespace crescendo::ui
