#include "ui/forms/import_dialog.h"

#include "core/data/loading/load.h"
#include "core/experiment/cases.h"
#include "core/problems/models/make_problem.h"
#include "core/support/text.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/forms/guess_questions.h"
#include "ui/forms/settings_form.h"

#include <QCheckBox>
#include <QDialogButtonBox>
#include <QFileInfo>
#include <QHBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QScreen>
#include <QScrollArea>
#include <QTableWidget>

namespace crescendo::ui {
namespace {

/// The keys that can matter for a format, the usual ones first; those after the empty one are folded away.
std::vector<std::string> keysFor(const std::string& format) {
    if (format == "conll") {
        return {"sentences", "least_count", "row_limit", "", "encoding", "member"};
    }
    std::vector<std::string> keys{"label", "ignore", "classes", "positive", "row_limit"};
    if (format == "csv") {
        keys.insert(keys.end(),
                    {"header", "separator", "decimal", "", "skip_lines", "encoding", "sentences"});
    } else if (format == "xlsx") {
        keys.insert(keys.end(), {"sheet", "header", "", "skip_lines", "decimal", "test_sheet"});
    } else if (format == "libsvm") {
        keys.erase(keys.begin());
        keys.emplace_back();
    } else if (format == "arff") {
        keys.insert(keys.end(), {"", "encoding"});
    } else if (isTableFormat(format)) {
        keys.emplace_back();
    } else {
        keys.insert(keys.end(), {"labels_path", "member", "", "test_labels_path", "test_member"});
    }
    if (isTableFormat(format)) {
        keys.insert(keys.end(), {"categorical", "numeric", "missing"});
    }
    keys.emplace_back("columns");
    if (std::ranges::count(keys, "member") == 0) {
        keys.emplace_back("member");
    }
    return keys;
}

/// A file that is no table is shown by its first rows as they were read.
void sampleRows(const Dataset& data, ImportReport& report) {
    report.columns = {{"label", data.looksCategorical ? "label: class" : "label: number"}};
    for (std::size_t j = 0; j < std::min<std::size_t>(data.features(), 60); ++j) {
        report.columns.push_back({data.featureName(j), "number"});
    }
    report.rows.clear();
    for (std::size_t i = 0; i < std::min(data.train.size(), ImportReport::mostRows); ++i) {
        const double label = data.train.labels[i];
        const auto named = std::ranges::find(data.classes, label, &LabelClass::value);
        auto& row =
            report.rows.emplace_back(1, named != data.classes.end() ? named->name : formatRounded(label, 6));
        for (std::size_t j = 0; j + 1 < report.columns.size(); ++j) {
            row.push_back(formatRounded(data.train.matrix.at(i, j), 6));
        }
    }
}

} // namespace

ImportDialog::ImportDialog(const Experiment& experiment, std::optional<SetUp> setUp, QWidget* parent)
    : QDialog(parent),
      draft_(experiment, {}),
      setUp_(std::move(setUp)),
      labelSetUpFor_(experiment.data["label"]),
      questions_(new GuessQuestions(this)),
      rows_(new QTableWidget),
      summary_(makeNote()),
      choices_(makeNote()),
      messages_(makeNote()),
      intercept_(new QCheckBox(tr("Add an &intercept"))),
      standardize_(new QCheckBox(tr("&Standardise the columns"))),
      progress_(new QProgressBar),
      side_(new QVBoxLayout) {
    draft_.document.disconnect(&draft_.runs); // Nothing is run here.
    setWindowTitle(tr("Import %1").arg(QFileInfo(qt(experiment.data["path"].text())).fileName()));
    rows_->setObjectName("rows preview");
    rows_->setAccessibleName(tr("The first rows"));
    rows_->setEditTriggers(QAbstractItemView::NoEditTriggers);
    rows_->setSelectionMode(QAbstractItemView::NoSelection);
    rows_->setTabKeyNavigation(false);
    rows_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 4);
    rows_->horizontalHeader()->setMaximumSectionSize(16 * fontMetrics().height());
    summary_->setObjectName("import summary");
    summary_->setForegroundRole(QPalette::WindowText);
    choices_->setObjectName("import choices");
    choices_->setForegroundRole(QPalette::WindowText);
    messages_->setObjectName("import messages");
    intercept_->setObjectName("propose intercept");
    standardize_->setObjectName("propose standardize");
    progress_->setTextVisible(false);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    accept_ = buttons->button(QDialogButtonBox::Ok);
    accept_->setObjectName("import");
    accept_->setText(tr("Import"));

    auto* settings = new QScrollArea;
    settings->setFrameShape(QFrame::NoFrame);
    settings->setFocusPolicy(Qt::NoFocus);
    settings->setWidgetResizable(true);
    settings->setFixedWidth(22 * fontMetrics().height());
    auto* contents = new QWidget;
    contents->setLayout(side_);
    side_->setContentsMargins(6, 0, 4, 0);
    side_->addStretch();
    QLabel* hint = makeNote();
    hint->setText(tr("Click a column's heading to make it the label, ignore it or change its type."));
    side_->addWidget(hint);
    settings->setWidget(contents);
    auto* left = new QVBoxLayout;
    for (QWidget* widget :
         std::initializer_list<QWidget*>{rows_, summary_, choices_, messages_, intercept_, standardize_}) {
        left->addWidget(widget, widget == rows_ ? 1 : 0);
    }
    auto* top = new QHBoxLayout;
    top->addLayout(left, 1);
    top->addWidget(settings);
    auto* bottom = new QHBoxLayout;
    bottom->addWidget(progress_, 1);
    bottom->addWidget(buttons, 1);
    auto* column = new QVBoxLayout(this);
    column->addWidget(questions_);
    column->addLayout(top, 1);
    column->addLayout(bottom);
    resize(QSize(1100, 600).boundedTo(screen()->availableSize() - QSize(40, 60)));

    progressTimer_.setInterval(50);
    connect(&progressTimer_, &QTimer::timeout, this,
            [this] { progress_->setValue(static_cast<int>(100 * *share_)); });
    connect(&draft_.document, &Document::changed, this, &ImportDialog::reload);
    connect(&job_, &BackgroundJob::failed, this,
            [this](const QString& message) { show({.error = message}); });
    connect(rows_->horizontalHeader(), &QHeaderView::sectionClicked, this, &ImportDialog::offerColumnMenu);
    connect(questions_, &GuessQuestions::answered, this,
            [this](const Place& place, const Value& value) { draft_.document.set(place, value); });
    connect(intercept_, &QCheckBox::clicked, this,
            [this](bool on) { draft_.document.set({"problem", -1, "intercept"}, on); });
    connect(standardize_, &QCheckBox::clicked, this,
            [this](bool on) { draft_.document.set({"data", -1, "scale"}, on ? "standardize" : "none"); });
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(buttons, &QDialogButtonBox::accepted, this, [this] {
        Experiment confirmed = draft_.experiment();
        if (questions_->isVisible()) {
            confirmed.data.remove("guessed");
        }
        accept();
        emit imported(confirmed, setUp_.value_or(SetUp()));
    });
    reload();
}

ImportDialog::~ImportDialog() {
    // The forms refer to the draft, so they must go before it does.
    qDeleteAll(findChildren<SettingsForm*>());
}

ImportDialog::Reading ImportDialog::read(const Experiment& experiment, const Monitor& monitor) {
    Reading reading;
    const std::uint64_t seed = experiment.seed();
    try {
        Settings settings = experiment.data;
        settings.remove("scale");
        auto data = loadDataset(settings, seed, monitor, &reading.report);
        reading.scalesDiffer = data->scalesDiffer;
        reading.summary = qt(counted(data->rows() + data->testRows(), "row") + " and " +
                             counted(data->features(), "feature") +
                             (data->testRows() > 0 ? ". Labels of the training rows: " : ". Labels: ") +
                             DataSummary::of(*data).describeLabels(8) + ".");
        std::ranges::transform(data->warnings, std::back_inserter(reading.warnings),
                               [](const std::string& warning) { return qt("⚠ " + warning); });
        if (data->structured) {
            reading.summary = qt(data->structured->description + ".");
        } else if (reading.report.rows.empty()) {
            sampleRows(*data, reading.report);
        }
        const double asRead =
            makeProblem(std::exchange(data, nullptr), experiment.problem, monitor.stop)->condition();
        if (reading.scalesDiffer && std::isfinite(asRead)) {
            settings.set("scale", "standardize");
            const double standardized =
                makeProblem(loadDataset(settings, seed, monitor), experiment.problem, monitor.stop)
                    ->condition();
            reading.conditions = qt("the condition number goes from " + formatScientific(asRead, 2) + " to " +
                                    formatScientific(standardized, 2));
        }
    } catch (const InputError& error) {
        reading.error = error.what();
    }
    return reading;
}

void ImportDialog::reload() {
    const Experiment& experiment = draft_.experiment();

    intercept_->setChecked(experiment.problem["intercept"] == Value(true));
    standardize_->setChecked(experiment.data["scale"] == Value("standardize"));
    accept_->setEnabled(false);
    progress_->show();
    progressTimer_.start();
    share_ = std::make_shared<std::atomic<double>>(0);
    job_.start([this, experiment, share = share_](const std::stop_token& stop) {
        return [this, reading = read(experiment, {stop, [&](double done) { *share = done; }})] {
            show(reading);
        };
    });
}

bool ImportDialog::needsSetUp() const {
    const Settings& data = draft_.experiment().data;
    return !setUp_ || (setUp_->experiment.data["path"] == data["path"] && data["label"] != labelSetUpFor_);
}

void ImportDialog::setUpDraft() {
    job_.start([this, given = draft_.experiment(), earlier = setUp_](const std::stop_token& stop) {
        return [this, setUp = earlier ? setUpForNewLabel(*earlier, given, {stop})
                                      : setUpComparison(given, {given.data}, {stop})] {
            setUp_ = setUp;
            labelSetUpFor_ = setUp.experiment.data["label"];
            draft_.document.reset(setUp.experiment, {});
        };
    });
}

void ImportDialog::show(const Reading& reading) {
    if (reading.error.isEmpty() && needsSetUp()) {
        setUpDraft();
        return;
    }
    questions_->present(setUp_.value_or(SetUp()), draft_.experiment());
    QStringList choices;
    for (const Choice& choice :
         setUp_ ? setUp_->choicesStandingIn(draft_.experiment()) : std::vector<Choice>()) {
        if (choice.question.empty() &&
            (choice.key.starts_with("data.") || choice.key == "problem.loss" || choice.key == "problem.l2")) {
            choices << qt(choice.topic + ": " + choice.text + ".");
        }
    }
    choices_->setText(choices.join('\n'));
    choices_->setVisible(!choices.empty());
    progressTimer_.stop();
    progress_->hide();
    report_ = reading.report;
    showRows(report_);
    showForm(report_);
    QPalette colors;
    if (!reading.error.isEmpty()) {
        colors.setColor(QPalette::PlaceholderText, errorColor());
    }
    summary_->setText(reading.summary);
    messages_->setPalette(colors);
    messages_->setText(inWindowWords(reading.error.isEmpty() ? reading.warnings.join('\n') : reading.error));
    // The two values of κ are without any scaling and with this one, so they say nothing of a third.
    const Value& scale = draft_.experiment().data["scale"];
    standardize_->setText(reading.scalesDiffer &&
                                  (scale.empty() || scale == Value("none") || scale == Value("standardize"))
                              ? tr("&Standardise the columns: %1").arg(reading.conditions)
                              : tr("&Standardise the columns"));
    accept_->setEnabled(reading.error.isEmpty());
    accept_->setDefault(true);
}

void ImportDialog::showRows(const ImportReport& report) {
    const int columns = static_cast<int>(std::min(report.columns.size(), ImportReport::mostCells));
    rows_->clear();
    rows_->setColumnCount(columns);
    rows_->setRowCount(static_cast<int>(std::min<std::size_t>(report.rows.size(), 40)));
    for (int c = 0; c < columns; ++c) {
        const ImportReport::Column& column = report.columns[static_cast<std::size_t>(c)];
        auto* heading = new QTableWidgetItem(
            (column.name.empty() ? tr("column %1").arg(c + 1) : qt(column.name).simplified()) + "\n" +
            qt(column.description));
        QFont font = rows_->font();
        font.setBold(column.description.starts_with("label"));
        heading->setFont(font);
        heading->setToolTip(tr("Click to change how this column is used"));
        rows_->setHorizontalHeaderItem(c, heading);
        for (int r = 0; r < rows_->rowCount(); ++r) {
            const std::vector<std::string>& row = report.rows[static_cast<std::size_t>(r)];
            auto* item =
                new QTableWidgetItem(c < std::ssize(row) ? qt(row[static_cast<std::size_t>(c)]) : QString());
            item->setFlags(column.used ? Qt::ItemIsEnabled : Qt::NoItemFlags);
            item->setFont(font);
            rows_->setItem(r, c, item);
        }
    }
    rows_->resizeColumnsToContents();
}

void ImportDialog::showForm(const ImportReport& report) {
    if (std::exchange(formFormat_, report.format) != report.format) {
        if (form_ != nullptr) {
            form_->dismiss();
        }
        form_ = new SettingsForm(draft_);
        bool folded = false;
        for (const std::string& key : keysFor(report.format)) {
            folded = folded || key.empty();
            if (!key.empty()) {
                Parameter parameter = *findParameter(dataParameters(draft_.experiment().data), key);
                parameter.advanced = folded;
                form_->add({"data"}, parameter);
            }
        }
        side_->insertWidget(0, form_);
    }
    for (const char* key : {"header", "separator", "decimal", "encoding", "sheet"}) {
        QString hint = report.found.contains(key) && !draft_.experiment().data.contains(key)
                           ? tr("found: %1").arg(qt(report.found[key].text()))
                           : QString();
        if (std::string_view(key) == "sheet" && report.sheets.size() > 1) {
            hint += (hint.isEmpty() ? "" : "\n") + tr("sheets: %1").arg(qt(joined(report.sheets)));
        }
        form_->setHint(key, hint);
    }
}

void ImportDialog::offerColumnMenu(int column) {
    if (!isTableFormat(report_.format)) {
        return;
    }
    const std::string& name = report_.columns.at(static_cast<std::size_t>(column)).name;
    const bool unique =
        !name.empty() && std::ranges::count(report_.columns, name, &ImportReport::Column::name) == 1;
    const Value which = unique ? Value(name) : Value(column + 1);
    auto* menu = new QMenu(this);
    menu->setObjectName("column menu");
    menu->setAttribute(Qt::WA_DeleteOnClose);
    for (const auto& [text, chosen] :
         {std::pair(tr("Use as the Label"), "label"), std::pair(tr("Use as Numbers"), "numeric"),
          std::pair(tr("Use as Text"), "categorical"), std::pair(tr("Ignore"), "ignore"),
          std::pair(tr("Decide Automatically"), "")}) {
        menu->addAction(text, this, [this, which, chosen = std::string(chosen)] {
            Experiment next = draft_.experiment();
            for (const char* key : {"numeric", "categorical", "ignore"}) {
                Value::List list = next.data.contains(key) ? next.data[key].items() : Value::List();
                std::erase(list, which);
                list.insert(list.end(), chosen == key ? 1 : 0, which);
                next.data.set(key, list.empty() ? Value() : Value(list));
            }
            if (chosen == "label") {
                next = withSetting(next, {"data", -1, "label"}, which);
                next.data.remove("classes");
                next.data.remove("positive");
            }
            draft_.document.edit({}, next);
        });
    }
    QHeaderView* header = rows_->horizontalHeader();
    menu->popup(header->mapToGlobal(QPoint(header->sectionViewportPosition(column), header->height())));
}

} // namespace crescendo::ui
