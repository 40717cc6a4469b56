#pragma once

#include "core/methods/recordings/curve_table.h"
#include "ui/model/background_job.h"

#include <QDialog>

#include <map>

class QComboBox;
class QLabel;

namespace crescendo::ui {

/// Matches the columns of another program's table with what they mean.
class CurveDialog : public QDialog {
    Q_OBJECT

public:
    CurveDialog(const QString& path, QWidget* parent);

signals:
    void matched(const crescendo::Settings& run);

private:
    void offer(std::shared_ptr<const CurveTable> table);
    void check();
    Settings run() const;

    std::string path_;
    std::shared_ptr<const CurveTable> table_;
    std::map<std::string, QComboBox*> boxes_;
    QLabel* summary_;
    QPushButton* add_ = nullptr;
    BackgroundJob reading_;
};

} // namespace crescendo::ui
