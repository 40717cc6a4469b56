#pragma once

#include <mutex>
#include <set>
#include <string>
#include <vector>

namespace crescendo::ui {

/// The scripts that the user has made or accepted. While it lives it is the process's policy for scripts.
///
/// A script that has run once in this window may be edited freely. A later window trusts it only with the
/// content that last ran, since another file may have taken its place.
class TrustedScripts {
public:
    TrustedScripts();
    TrustedScripts(const TrustedScripts&) = delete;
    TrustedScripts& operator=(const TrustedScripts&) = delete;
    ~TrustedScripts();

    void trust(const std::string& path);
    bool trusts(const std::string& path);

    /// Those that a run has asked for in vain since the last call.
    std::set<std::string> takeRefused();

private:
    bool admits(const std::string& path, const std::string& checksum);

    std::mutex mutex_;
    std::set<std::string> trusted_;
    std::set<std::string> refused_;
};

} // namespace crescendo::ui
