#include "ui/model/folder_follower.h"

#include "core/store/parts.h"

#include <QDir>

namespace crescendo::ui {

FolderFollower::FolderFollower(Workbench& workbench, QObject* parent)
    : QObject(parent), workbench_(workbench) {
    timer_.setInterval(1000);
    connect(&job_, &BackgroundJob::failed, this, &FolderFollower::failed);
    connect(&workbench.runs, &RunController::stateChanged, this, &FolderFollower::stateChanged);
    connect(&timer_, &QTimer::timeout, this, [this] {
        if (!isOnShow() || parts_ == 0) {
            timer_.stop();
        } else if (!job_.isRunning()) {
            read(folder_, false);
        }
    });
}

void FolderFollower::open(const QString& folder) {
    read(folder, true);
}

void FolderFollower::read(const QString& folder, bool first) {
    job_.start([this, folder, first, known = stamp_](const std::stop_token& stop) -> std::function<void()> {
        const std::string stamp = stampOfResultFolder(folder.toStdString());
        if (!first && stamp == known) {
            return {};
        }
        FolderContents contents = readResultFolder(folder.toStdString(), stop);
        return [this, folder, first, stamp, parts = contents.parts, missing = contents.missing.size(),
                results = std::make_shared<const Results>(std::move(contents.results))] {
            if (!first && !isOnShow()) {
                return;
            }
            // Another experiment may have been submitted to the folder meanwhile.
            const bool replaces = first || (results->plan.experiment != shown_->plan.experiment &&
                                            !workbench_.document.isModified());
            std::tie(folder_, stamp_, parts_, missing_, shown_) =
                std::tie(folder, stamp, parts, missing, results);
            workbench_.runs.view(results, replaces);
            timer_.start();
            if (first) {
                emit opened(folder);
            }
        };
    });
}

QString FolderFollower::state() const {
    if (!isOnShow() || !workbench_.runs.isViewing()) {
        return {};
    }
    const QString name = QDir(folder_).dirName();
    return parts_ > 0
               ? tr("Following the folder %1: %2 of %3 parts are finished.")
                     .arg(name, QString::number(parts_ - missing_), QString::number(parts_))
               : tr("Results from the folder %1. Plots, labels and exports work without the data.").arg(name);
}

} // namespace crescendo::ui
