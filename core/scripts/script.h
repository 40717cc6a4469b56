#pragma once

#include "core/settings/options.h"

#include <functional>

namespace crescendo {

/// A fault of a user's script. It costs only the runs that need the script.
class ScriptError : public SettingError {
public:
    using SettingError::SettingError;
};

/// Whether the script with that path and content may run. Any thread may ask.
using ScriptPolicy = std::function<bool(const std::string& path, const std::string& checksum)>;

/// For the whole process, so that no way of loading a problem or planning a run can forget to ask. Until
/// there is a policy, no script runs.
void setScriptPolicy(ScriptPolicy policy);
void allowAllScripts();

/// The interpreter to use unless CRESCENDO_PYTHON names one; empty for python3.
void setPythonInterpreter(std::string program);
std::string pythonInterpreter();

/// `script` and `timeout`.
Parameters scriptParameters(const std::string& function);

/// The text of a script that may run.
class Script {
public:
    /// From those keys. Throws a ScriptError if the file cannot be read, or the policy refuses it.
    explicit Script(const Options& options);

    const std::string& path() const { return path_; }
    const std::string& source() const { return source_; }
    /// With those of its local modules that were read when the work was planned; null if none were.
    const FileSnapshot& files() const { return files_; }
    std::string name() const;
    double timeout() const { return timeout_; }

    [[noreturn]] void fail(const std::string& reason) const;

private:
    Place place_;
    std::string path_;
    std::string source_;
    FileSnapshot files_;
    double timeout_;
};

} // namespace crescendo
