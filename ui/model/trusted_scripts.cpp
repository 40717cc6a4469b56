#include "ui/model/trusted_scripts.h"

#include "core/data/checksum.h"

#include <QSettings>

#include <utility>

namespace crescendo::ui {

void TrustedScripts::trust(const std::string& path) {
    const std::scoped_lock lock(mutex_);
    trusted_.insert(path);
}

bool TrustedScripts::trusts(const std::string& path) {
    const std::scoped_lock lock(mutex_);
    return trusted_.contains(path);
}

std::set<std::string> TrustedScripts::takeRefused() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(refused_, {});
}

bool TrustedScripts::admits(const std::string& path, const std::string& checksum) {
    const std::scoped_lock lock(mutex_);
    QSettings settings;
    const QString key = "scripts/" + QString::fromStdString(checksumOf(path));
    if (!trusted_.contains(path) && settings.value(key).toString().toStdString() != checksum) {
        refused_.insert(path);
        return false;
    }
    trusted_.insert(path);
    settings.setValue(key, QString::fromStdString(checksum));
    return true;
}

} // namespace crescendo::ui
