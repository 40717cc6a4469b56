#include "ui/model/document.h"

#include "core/experiment/cases.h"
#include "core/experiment/experiment_file.h"
#include "core/support/stopwatch.h"

namespace crescendo::ui {

class Document::Edit final : public QUndoCommand {
public:
    Edit(Document& document, const QString& description, Experiment after, QString gesture)
        : QUndoCommand(description),
          document_(document),
          before_(document.experiment()),
          after_(std::move(after)),
          gesture_(std::move(gesture)) {}

    void undo() override { show(before_); }
    void redo() override { show(after_); }
    int id() const override { return gesture_.isEmpty() ? -1 : 1; }

    bool mergeWith(const QUndoCommand* command) override {
        const auto* next = dynamic_cast<const Edit*>(command);
        if (next->gesture_ != gesture_ || sinceLastPart_.seconds() > 1.5) {
            return false;
        }
        after_ = next->after_;
        sinceLastPart_ = {};
        setObsolete(before_ == after_);
        return true;
    }

private:
    void show(const Experiment& experiment) {
        document_.plan_ = planOf(experiment);
        emit document_.changed();
    }

    Document& document_;
    Experiment before_;
    Experiment after_;
    QString gesture_;
    Stopwatch sinceLastPart_;
};

Document::Document(Experiment experiment, QObject* parent)
    : QObject(parent), plan_(planOf(std::move(experiment))) {}

void Document::edit(const QString& description, Experiment next, const QString& gesture) {
    if (hasNamedValues(experiment()) && !hasNamedValues(next)) {
        std::erase_if(next.plots, plotsReportedValue);
    }
    if (next != experiment()) {
        planOf(next);
        history_.push(new Edit(*this, description, std::move(next), gesture));
    }
}

void Document::tryEdit(const QString& description, Experiment next) {
    try {
        edit(description, std::move(next));
    } catch (const SettingError& error) {
        emit refused(error.what());
    }
}

void Document::set(const Place& place, const Value& value, bool continuous) {
    if (experiment().valueAt(place) == value) {
        return;
    }
    Experiment next = withSetting(experiment(), place, value);
    const QString key = QString::fromStdString(place.key);
    edit(tr("Change %1").arg(key.section('.', -1).replace('_', ' ')), std::move(next),
         continuous ? QString::fromStdString(place.section) + QString::number(place.index) + key : QString());
}

void Document::amend(Experiment experiment) {
    plan_ = planOf(std::move(experiment));
    emit changed();
}

void Document::reset(Experiment experiment, const QString& path) {
    plan_ = planOf(std::move(experiment));
    path_ = path;
    history_.clear();
    emit changed();
    emit pathChanged();
}

void Document::saveAs(const QString& path, const FileChecksums& checksums) {
    writeExperiment(experiment(), path.toStdString(), checksums, path_.toStdString());
    path_ = path;
    history_.setClean();
    emit pathChanged();
}

} // namespace crescendo::ui
