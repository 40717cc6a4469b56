#include "core/scripts/script.h"

#include "core/data/checksum.h"
#include "core/support/environment.h"
#include "core/support/files.h"

#include <mutex>

namespace crescendo {
namespace {

constexpr std::size_t mostScriptBytes = 256'000'000;

struct Preferences {
    std::mutex mutex;
    ScriptPolicy policy;
    std::string interpreter;
};

Preferences& preferences() {
    static Preferences instance;
    return instance;
}

bool isAllowed(const std::string& path, const std::string& source) {
    const std::string checksum = checksumOf(source);
    const std::scoped_lock lock(preferences().mutex);
    return preferences().policy && preferences().policy(path, checksum);
}

} // namespace

void setScriptPolicy(ScriptPolicy policy) {
    const std::scoped_lock lock(preferences().mutex);
    preferences().policy = std::move(policy);
}

void allowAllScripts() {
    setScriptPolicy([](const std::string&, const std::string&) { return true; });
}

void setPythonInterpreter(std::string program) {
    const std::scoped_lock lock(preferences().mutex);
    preferences().interpreter = std::move(program);
}

std::string pythonInterpreter() {
    const auto variable = [](const char* name) { return environmentVariable(name).value_or(""); };
    const std::scoped_lock lock(preferences().mutex);
    // The wheel's command sets the last of these, to the Python that it is installed in.
    for (const std::string& choice :
         {variable("CRESCENDO_PYTHON"), preferences().interpreter, variable("CRESCENDO_DEFAULT_PYTHON")}) {
        if (!choice.empty()) {
            return choice;
        }
    }
    return "python3";
}

Parameters scriptParameters(const std::string& function) {
    return {{.key = "script",
             .title = "Script",
             .kind = Kind::Path,
             .help = "The Python file that defines " + function + "."},
            {.key = "timeout",
             .title = "Timeout",
             .kind = Kind::Number,
             .fallback = 60,
             .range = Range::positive(),
             .help = "The seconds after which a script that gives no answer is ended.",
             .advanced = true}};
}

Script::Script(const Options& options)
    : place_(options.place().inside("script")),
      path_(options.value("script").toPlainText()),
      files_(options.files()),
      timeout_(options.number("timeout")) {
    if (path_.empty()) {
        fail("is missing; it must be the path of a Python file");
    }
    try {
        source_ = files_ && files_->contains(path_) ? files_->at(path_) : readWhole(path_, mostScriptBytes);
    } catch (const InputError& error) {
        fail(error.what());
    }
    if (!isAllowed(path_, source_)) {
        fail("the script " + name() + " has not been allowed to run");
    }
}

std::string Script::name() const {
    return std::filesystem::path(path_).filename().string();
}

void Script::fail(const std::string& reason) const {
    throw ScriptError(place_, {}, reason);
}

} // namespace crescendo
