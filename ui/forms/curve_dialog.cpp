#include "ui/forms/curve_dialog.h"

#include "core/methods/catalogue.h"
#include "core/support/text.h"
#include "ui/common/theme.h"
#include "ui/figure/figure.h"
#include "ui/forms/fields.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QFileInfo>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>

namespace crescendo::ui {

CurveDialog::CurveDialog(const QString& path, QWidget* parent)
    : QDialog(parent), path_(path.toStdString()), summary_(makeNote(tr("Reading…"))) {
    setWindowTitle(tr("Curves from %1").arg(QFileInfo(path).fileName()));
    auto* form = new QFormLayout(this);
    form->addRow(makeNote(tr("Which column holds what? The objective is needed, and passes or gradients.")));
    for (const Parameter& meaning : curveColumnParameters()) {
        QComboBox* box = boxes_[meaning.key] = makeComboBox(qt(meaning.title));
        box->setObjectName(qt("column for " + meaning.key));
        box->setToolTip(plainToolTip(qt(meaning.help)));
        box->addItem(tr("(none)"));
        form->addRow(qt(meaning.title), box);
        connect(box, &QComboBox::activated, this, &CurveDialog::check);
    }
    summary_->setObjectName("curves found");
    summary_->setMinimumSize(26 * fontMetrics().height(), 4 * fontMetrics().height());
    summary_->setAlignment(Qt::AlignTop);
    form->addRow(summary_);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    add_ = buttons->addButton(tr("&Add"), QDialogButtonBox::AcceptRole);
    add_->setObjectName("add curves");
    add_->setEnabled(false);
    form->addRow(buttons);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(buttons, &QDialogButtonBox::accepted, this, [this] {
        accept();
        emit matched(run());
    });
    connect(&reading_, &BackgroundJob::failed, summary_, &QLabel::setText);
    reading_.start(
        [this, file = Settings{{"path", path_}}](const std::stop_token& stop) -> std::function<void()> {
            return [this, table = std::make_shared<const CurveTable>(file, Monitor{stop})] { offer(table); };
        });
}

void CurveDialog::offer(std::shared_ptr<const CurveTable> table) {
    table_ = std::move(table);
    const Settings likely = table_->likelyColumns();
    for (const auto& [key, box] : boxes_) {
        for (const std::string& title : table_->titles()) {
            box->addItem(qt(title), qt(title));
        }
        box->setCurrentIndex(likely.contains(key) ? box->findData(qt(likely[key].text())) : 0);
    }
    check();
}

Settings CurveDialog::run() const {
    std::vector<std::string> titles = table_->titles();
    std::ranges::transform(titles, titles.begin(), lowerCase);
    Settings columns;
    for (const auto& [key, box] : boxes_) {
        const std::string chosen = box->currentData().toString().toStdString();
        if (chosen != (std::ranges::count(titles, key) > 0 ? key : "")) {
            columns.set(key, chosen);
        }
    }
    const auto valuesFor = [&](const char* key) {
        return table_->valuesIn(boxes_.at(key)->currentData().toString().toStdString());
    };
    Settings run{
        {"method", "imported"}, {"path", path_}, {"columns", columns.entries().empty() ? Value() : columns}};
    if (const std::vector<std::string> names = valuesFor("label"); !names.empty()) {
        run.set("series", names.size() == 1 ? Value(names[0]) : Value::List(names.begin(), names.end()));
    }
    if (const std::vector<std::string> cases = valuesFor("case"); cases.size() > 1) {
        run.set("case", cases[0]);
    }
    return run;
}

void CurveDialog::check() {
    if (!table_) {
        return;
    }
    Settings first = run();
    const std::size_t curves = first.contains("series") ? first["series"].items().size() : 1;
    if (first["series"].isList()) {
        first.set("series", Value(first["series"].list()[0]));
    }
    try {
        const auto repeats = table_->repeatsFor(runOptions(first, {"run", 0}), 1);
        summary_->setText(
            qt(counted(curves, "curve") + (curves > 1 ? "; the first has " : " with ") +
               counted(repeats.size(), "repeat") + " of " + counted(repeats[0].size(), "point") +
               (first.contains("case")
                    ? ", on " + inQuotes(first["case"].text()) + ". Its form can choose another data set."
                    : ".")));
        add_->setEnabled(true);
    } catch (const SettingError& error) {
        const bool lacksColumns =
            boxes_.at("objective")->currentIndex() == 0 ||
            boxes_.at("passes")->currentIndex() + boxes_.at("gradients")->currentIndex() == 0;
        summary_->setText(lacksColumns ? tr("Choose the columns of the objective and of the work.")
                                       : qt("⚠ " + error.reason()));
        add_->setEnabled(false);
    }
}

} // namespace crescendo::ui
