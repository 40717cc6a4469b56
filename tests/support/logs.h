#pragma once

#include "core/logs/event_file.h"
#include "tests/support/files.h"

#include <QDir>
#include <QFile>
#include <QFileInfo>

#include <functional>

namespace crescendo::test {

template <class Number>
QByteArray bytesOfNumber(Number number) {
    return {reinterpret_cast<const char*>(&number), sizeof(number)};
}

inline QByteArray withChecksum(const QByteArray& bytes) {
    return bytes + bytesOfNumber(recordChecksum(bytes.toStdString()));
}

/// The record of one scalar, in the old form. The tag has under 100 bytes.
inline QByteArray scalarEvent(const QByteArray& tag, unsigned step, float value, double secondsAfterStart) {
    const auto nested = [](char key, const QByteArray& bytes) {
        return key + (static_cast<char>(bytes.size()) + bytes);
    };
    QByteArray event = '\x09' + bytesOfNumber(1.7e9 + secondsAfterStart) + '\x10';
    for (; step >= 128; step /= 128) {
        event += static_cast<char>(128 + step % 128);
    }
    event += static_cast<char>(step) +
             nested('\x2A', nested('\x0A', nested('\x0A', tag) + '\x15' + bytesOfNumber(value)));
    return withChecksum(bytesOfNumber<qint64>(event.size())) + withChecksum(event);
}

/// A folder that a test fills with logs.
struct LogTree {
    QString path = scratchPath("runs");

    void append(const QString& name, const QByteArray& bytes) const {
        QDir().mkpath(QFileInfo(path + "/" + name).path());
        QFile file(path + "/" + name);
        file.open(QIODevice::Append);
        file.write(bytes);
    }

    /// A CSV log with one metric, at the steps from 1.
    void addRun(const QString& name, const QByteArray& metric, int steps,
                const std::function<double(int)>& valueAt) const {
        QByteArray text = "step," + metric + "\n";
        for (int step = 1; step <= steps; ++step) {
            text += QByteArray::number(step) + "," + QByteArray::number(valueAt(step), 'g', 17) + "\n";
        }
        append(name + "/metrics.csv", text);
    }
};

} // namespace crescendo::test
