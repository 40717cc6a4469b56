#pragma once

#include "tests/support/files.h"

#include <QJsonDocument>
#include <QJsonObject>

namespace crescendo::test {

inline Outcome crescendo(const QStringList& arguments) {
    return execute(PROGRAM, arguments);
}

/// All that the sample of format 1 gives cause to warn of.
inline QString warningOfSample() {
    return "warning: The best rate of a_b & 50% <b> α =1+1, 0.5, is at the edge of the values tried, so a "
           "larger one may be better.\n";
}

inline QJsonObject jsonOf(const QByteArray& text) {
    return QJsonDocument::fromJson(text).object();
}

/// An experiment file with semicolons for line ends.
inline QString writeExperimentFile(QByteArray text) {
    return writeFile("experiment.toml", text.replace(';', '\n'));
}

/// A folder's trace.csv without the column of seconds. No label may hold a comma.
inline QByteArray untimedTrace(const QString& folder) {
    QByteArray text;
    for (const QByteArray& line : readFile(folder + "/trace.csv").split('\n')) {
        QByteArrayList cells = line.split(',');
        if (cells.size() > 5) {
            cells.removeAt(5);
        }
        text += cells.join(',') + '\n';
    }
    return text;
}

} // namespace crescendo::test
