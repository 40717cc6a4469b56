#include "ui/panels/answer_view.h"

#include "core/experiment/experiment_file.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/figure/figure.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

namespace crescendo::ui {

AnswerView::AnswerView(Workbench& workbench, QWidget* parent) : QWidget(parent), workbench_(workbench) {
    (new QVBoxLayout(this))->setContentsMargins(4, 2, 0, 2);
    showAnswer({});
}

void AnswerView::showAnswer(const Answer& answer) {
    if (std::exchange(shown_, answer) == answer) {
        return;
    }
    if (lines_ != nullptr) {
        lines_->hide();
        lines_->deleteLater(); // One of its buttons may have caused this.
    }
    lines_ = new QWidget;
    auto* column = new QVBoxLayout(lines_);
    column->setContentsMargins({});
    column->setSpacing(2);
    QLabel* sentence = makeNote(
        answer.text.empty() ? tr("The answer appears here when the runs have finished.") : qt(answer.text));
    sentence->setObjectName("answer");
    QFont font = sentence->font();
    font.setPointSizeF(1.1 * font.pointSizeF());
    sentence->setFont(font);
    // Room for two lines, so that the plots do not jump when the answer comes.
    sentence->setMinimumHeight(2 * QFontMetrics(font).lineSpacing());
    sentence->setAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    if (!answer.text.empty()) {
        sentence->setForegroundRole(QPalette::WindowText);
    }
    addLine(sentence, answer.settle);
    for (const Caution& caution : answer.cautions) {
        QLabel* label = makeNote(inWindowWords(qt("⚠ " + caution.text)));
        label->setObjectName("caution");
        label->setForegroundRole(QPalette::WindowText);
        addLine(label, caution.remedy);
    }
    layout()->addWidget(lines_);
    lines_->show();
}

void AnswerView::addLine(QLabel* label, const std::optional<Remedy>& remedy) {
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* row = new QHBoxLayout;
    row->addWidget(label, 1);
    if (remedy) {
        auto* button = new QPushButton(qt(remedy->title));
        button->setObjectName("remedy");
        connect(button, &QPushButton::clicked, this, [this, change = *remedy] { apply(change); });
        row->addWidget(button);
    }
    qobject_cast<QBoxLayout*>(lines_->layout())->addLayout(row);
}

void AnswerView::apply(const Remedy& remedy) {
    Experiment next = workbench_.experiment();
    try {
        applySettings(next, remedy.settings);
    } catch (const InputError& error) {
        emit workbench_.document.refused(error.what());
        return;
    }
    workbench_.document.edit(qt(remedy.title), next);
    if (!workbench_.runs.isBusy()) {
        workbench_.runs.run(); // The button asks for a run even if edits do not.
    }
}

} // namespace crescendo::ui
