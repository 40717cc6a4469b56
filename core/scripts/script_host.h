#pragma once

#include "core/scripts/child_process.h"
#include "core/scripts/script.h"

#include <atomic>
#include <cstring>
#include <memory>
#include <mutex>
#include <optional>

namespace crescendo {

/// A request to a script's process, or its reply. Vectors go as raw bytes.
struct Message {
    Settings fields;
    std::string payload;

    template <class Item>
    void append(std::span<const Item> items) {
        payload.append(reinterpret_cast<const char*>(items.data()), items.size_bytes());
    }
    Vector numbers() const;
};

/// Processes in which one script is ready to run. Starting Python and reading the data take longer than many
/// runs, so a process serves one after another.
class ScriptHosts {
    class Host;

public:
    /// `greeting` has the `role` and the `recipe` of crescendo_host/main.py.
    ScriptHosts(Script script, Settings greeting);
    ScriptHosts(const ScriptHosts&) = delete;
    ScriptHosts& operator=(const ScriptHosts&) = delete;
    ~ScriptHosts();

    const Script& script() const { return script_; }

    /// One process, which goes back to the others at the end unless it has failed.
    class Lease {
    public:
        Lease(std::shared_ptr<ScriptHosts> hosts, std::stop_token stop);
        Lease(const Lease&) = delete;
        Lease& operator=(const Lease&) = delete;
        ~Lease();

        /// Throws a ScriptError or Cancelled.
        Message ask(const Message& request);

    private:
        std::shared_ptr<ScriptHosts> hosts_;
        std::stop_token stop_;
        std::unique_ptr<Host> host_;
    };

private:
    void echo(std::string_view output);

    Script script_;
    Message greeting_;
    std::mutex mutex_;
    std::size_t bytesEchoed_ = 0;
    std::vector<std::unique_ptr<Host>> idle_;
};

} // namespace crescendo
