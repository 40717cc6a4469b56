#pragma once

#include "core/experiment/experiment.h"
#include "core/results/results.h"

#include <QObject>
#include <QUndoStack>

namespace crescendo::ui {

/// The experiment being edited, which is always valid, with its history and its file.
class Document : public QObject {
    Q_OBJECT

public:
    explicit Document(Experiment experiment, QObject* parent = nullptr);

    const Experiment& experiment() const { return plan_.experiment; }
    const Plan& plan() const { return plan_; }
    QUndoStack& history() { return history_; }

    /// Throws a SettingError, and changes nothing, if the result is not valid. Edits with the same
    /// `gesture` that follow each other quickly are undone as one.
    void edit(const QString& description, Experiment next, const QString& gesture = {});

    /// As edit(), but what is not valid is reported by refused().
    void tryEdit(const QString& description, Experiment next);
    /// Edits one setting. Changes of one setting form a gesture if `continuous`.
    void set(const Place& place, const Value& value, bool continuous = false);

    /// Takes in what follows from the experiment and is not the user's doing, such as a new group in its
    /// logs. That is no edit to undo.
    void amend(Experiment experiment);

    /// Starts afresh, with no history.
    void reset(Experiment experiment, const QString& path);

    /// Empty until the experiment has a file.
    const QString& path() const { return path_; }
    bool isModified() const { return !history_.isClean(); }
    /// Whether it has no file and no edit that could be undone, so that nothing of the user's is in it.
    bool isUntouched() const { return path_.isEmpty() && !isModified() && !history_.canUndo(); }
    void saveAs(const QString& path, const FileChecksums& checksums = {});

signals:
    void changed();
    void pathChanged();
    void refused(const QString& message);

private:
    class Edit;

    Plan plan_;
    QUndoStack history_;
    QString path_;
};

} // namespace crescendo::ui
