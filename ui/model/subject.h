#pragma once

#include "ui/model/workbench.h"

namespace crescendo::ui {

/// What an experiment is about: runs that are made here, or the logs of runs that were made elsewhere.
enum class Subject : std::uint8_t { Runs, Logs };

/// Keeps widgets or actions out of sight while the document is about the other subject. They must have
/// parents.
template <class... Parts>
void showOnlyFor(Subject subject, Workbench& workbench, Parts*... parts) {
    const auto bind = [&](auto* part) {
        const auto isWanted = [subject, &workbench] {
            return workbench.experiment().isOfLogs() == (subject == Subject::Logs);
        };
        if (!isWanted()) {
            part->setVisible(false);
        }
        QObject::connect(&workbench.document, &Document::changed, part,
                         [part, isWanted] { part->setVisible(isWanted()); });
    };
    (bind(parts), ...);
}

} // namespace crescendo::ui
