#pragma once

#include "core/support/monitor.h"
#include "ui/model/background_job.h"
#include "ui/model/workbench.h"

#include <QDialog>

class QCheckBox;
class QLabel;
class QProgressBar;
class QPushButton;
class QTableWidget;
class QVBoxLayout;

namespace crescendo::ui {

class GuessQuestions;
class SettingsForm;

/// Shows how a file is read, and lets the user correct that. It works on a copy of the experiment, and reads
/// the file again in the background after each correction.
class ImportDialog : public QDialog {
    Q_OBJECT

public:
    /// Without a `setUp`, one is made as soon as the file can be read.
    ImportDialog(const Experiment& experiment, std::optional<SetUp> setUp, QWidget* parent = nullptr);
    ImportDialog(const ImportDialog&) = delete;
    ImportDialog& operator=(const ImportDialog&) = delete;
    ~ImportDialog() override;

signals:
    void imported(const crescendo::Experiment& experiment, const crescendo::SetUp& setUp);

private:
    struct Reading {
        ImportReport report;
        QString summary;
        QStringList warnings;
        QString error;
        bool scalesDiffer = false;
        QString conditions; ///< κ without and with standardising.
    };

    static Reading read(const Experiment& experiment, const Monitor& monitor);

    void reload();
    void show(const Reading& reading);
    void showRows(const ImportReport& report);
    void showForm(const ImportReport& report);
    void offerColumnMenu(int column);
    bool needsSetUp() const;
    void setUpDraft();

    Workbench draft_;

    std::optional<SetUp> setUp_;
    Value labelSetUpFor_;
    GuessQuestions* questions_;
    QTableWidget* rows_;
    QLabel* summary_;
    QLabel* choices_;
    QLabel* messages_;
    QCheckBox* intercept_;
    QCheckBox* standardize_;
    QProgressBar* progress_;
    QPushButton* accept_ = nullptr;
    QVBoxLayout* side_;
    SettingsForm* form_ = nullptr;
    std::optional<std::string> formFormat_;
    ImportReport report_;
    std::shared_ptr<std::atomic<double>> share_;
    QTimer progressTimer_;
    BackgroundJob job_;
};

} // namespace crescendo::ui
