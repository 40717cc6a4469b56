#pragma once

#include <mutex>
#include <set>
#include <string>
#include <vector>

namespace crescendo::ui {

/// The scripts that the user has made or accepted.
///
/// A script that has run once in this window may be edited freely. A later window trusts it only with the
/// content that last ran, since another file may have taken its place.
class TrustedScripts {
public:
    void trust(const std::string& path);
    bool trusts(const std::string& path);

    /// Those that a run has asked for in vain since the last call.
    std::set<std::string> takeRefused();

    /// A ScriptPolicy.
    bool admits(const std::string& path, const std::string& checksum);

private:
    std::mutex mutex_;
    std::set<std::string> trusted_;
    std::set<std::string> refused_;
};

} // namespace crescendo::ui
