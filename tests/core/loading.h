#pragma once

#include "core/data/loading/load.h"
#include "core/support/text.h"
#include "tests/support/files.h"

#include <QDir>
#include <QFileInfo>

#include <map>

namespace crescendo::test {

using Rows = std::vector<Vector>;

inline std::shared_ptr<const Dataset> load(const QByteArray& contents, Settings settings = {}) {
    settings.set("path", writeFile("rows", contents).toStdString());
    return loadDataset(settings, 1);
}

/// What a shell command prints in a new folder that holds the files.
inline QByteArray outputOf(const QString& command, const std::map<QString, QByteArray>& files) {
    const QString output = scratchPath("output");
    const QString folder = QFileInfo(scratchPath("any")).path();
    for (const auto& [name, contents] : files) {
        QDir().mkpath(QFileInfo(folder + "/" + name).path());
        writeFile(folder + "/" + name, contents);
    }
    execute("sh", {"-c", "(" + command + ") > " + output}, folder);
    return readFile(output);
}

inline QByteArray zipOf(const std::map<QString, QByteArray>& files) {
    return outputOf("zip -qr - .", files);
}

inline Rows rowsOf(const Matrix& matrix) {
    Rows rows(matrix.rows(), Vector(matrix.features()));
    for (std::size_t i = 0; i < rows.size(); ++i) {
        matrix.forEachEntry(i, [&](std::size_t j, double value) { rows[i].at(j) = value; });
    }
    return rows;
}

inline QString warningsOf(const Dataset& data) {
    return QString::fromStdString(joined(data.warnings, " "));
}

/// One line for each i, under a header.
inline QByteArray tableOf(const QByteArray& header, int rows, const std::function<QString(int)>& line) {
    QByteArray text = header;
    for (int i = 0; i < rows; ++i) {
        text += line(i).toUtf8() + "\n";
    }
    return text;
}

} // namespace crescendo::test
