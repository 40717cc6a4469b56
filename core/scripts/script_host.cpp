#include "core/scripts/script_host.h"

#include "core/platform/platform.h"
#include "core/scripts/host_files.h"
#include "core/settings/json.h"
#include "core/support/text.h"

#include <array>
#include <iostream>

namespace crescendo {
namespace {

constexpr std::size_t mostBytesEchoed = 4000;
constexpr std::size_t lastBytesKept = 1500;
constexpr double secondsToReadData = 3600;
constexpr std::uint64_t mostMessageBytes = 1ULL << 34U;

/// Python's dump of its stack if there is one, without the frames below the script's.
std::string lastWordsIn(std::string_view output) {
    if (const std::size_t dump = output.rfind("(most recent call first):\n");
        dump != std::string_view::npos) {
        output.remove_prefix(output.find('\n', dump) + 1);
        output = output.substr(
            0, output.rfind('\n', output.find("crescendo_host/", output.rfind("in method\n") + 1)));
    }
    return trimmed(output).empty() ? "" : "\n" + std::string(trimmed(output));
}

} // namespace

Vector Message::numbers() const {
    Vector values(payload.size() / sizeof(double));
    std::copy_n(payload.data(), values.size() * sizeof(double), reinterpret_cast<char*>(values.data()));
    return values;
}

class ScriptHosts::Host {
public:
    Host(ScriptHosts& hosts, const std::stop_token& stop) : script_(hosts.script_) {
        try {
            process_.emplace(hostCommand("main"), hostEnvironment(), [this, &hosts](std::string_view output) {
                lastOutput_.append(output);
                lastOutput_.erase(0, lastOutput_.size() - std::min(lastOutput_.size(), lastBytesKept));
                if (isReady_) {
                    hosts.echo(output);
                }
            });
            exchange(hosts.greeting_, {stop, secondsToReadData});
            isReady_ = true;
        } catch (const ChildProcess::Lost& lost) {
            const std::string said(trimmed(lastOutput_));
            script_.fail("scripts need Python 3.9 or later with NumPy, and " + inQuotes(pythonInterpreter()) +
                         " " + lost.what() + (said.empty() ? "" : ": " + said.substr(said.rfind('\n') + 1)) +
                         "; CRESCENDO_PYTHON can name another interpreter");
        }
    }

    Message ask(const Message& request, const std::stop_token& stop) {
        try {
            return exchange(request, {stop, script_.timeout()});
        } catch (const ChildProcess::Lost& lost) {
            script_.fail("in " + script_.name() + ": Python " + lost.what() + lastWordsIn(lastOutput_));
        }
    }

    void dismiss() {
        if (process_) {
            process_->dismiss();
        }
    }

private:
    /// A message is two lengths, its fields as JSON, and its payload.
    Message exchange(const Message& request, const ChildProcess::Patience& patience) {
        const std::string text = toJson(request.fields).dump(-1, ' ', false, Json::error_handler_t::replace);
        std::array<std::uint64_t, 2> lengths{text.size(), request.payload.size()};
        process_->send(std::string(reinterpret_cast<const char*>(lengths.data()), sizeof lengths) + text +
                           request.payload,
                       patience);
        std::memcpy(lengths.data(), process_->receive(sizeof lengths, patience).data(), sizeof lengths);
        const bool isSane = std::ranges::max(lengths) < mostMessageBytes;
        const std::string body = isSane ? process_->receive(lengths[0] + lengths[1], patience) : "";
        const Value fields = fromJson(Json::parse(body.substr(0, lengths[0]), nullptr, false));
        if (!fields.isTable()) {
            throw ChildProcess::Lost("wrote something else where its answer belongs");
        }
        if (const Value& error = fields.table()["error"]; !error.empty()) {
            dismiss();
            script_.fail(error.toPlainText());
        }
        return {fields.table(), body.substr(lengths[0])};
    }

    const Script& script_;
    std::string lastOutput_;
    bool isReady_ = false;
    std::optional<ChildProcess> process_;
};

ScriptHosts::ScriptHosts(Script script, Settings greeting)
    : script_(std::move(script)), greeting_{std::move(greeting)} {
    // The payload has the modules, of the sizes listed, and then the script.
    Value::List modules;
    if (script_.files()) {
        for (const auto& [path, source] : *script_.files()) {
            if (path != script_.path()) {
                modules.emplace_back(Value::List{path, real(source.size())});
                greeting_.payload += source;
            }
        }
    }
    greeting_.payload += script_.source();
    greeting_.fields.set("modules", modules);
    greeting_.fields.set("path", script_.path());
    greeting_.fields.set("library", sharedLibraryPath().string());
}

ScriptHosts::~ScriptHosts() {
    for (const std::unique_ptr<Host>& host : idle_) {
        host->dismiss(); // All first, so that they end side by side.
    }
}

/// People debug by printing, but a print in the loop must not bury the results.
void ScriptHosts::echo(std::string_view output) {
    const std::scoped_lock lock(mutex_);
    if (bytesEchoed_ < mostBytesEchoed) {
        std::cerr << output.substr(0, mostBytesEchoed - bytesEchoed_);
        bytesEchoed_ += output.size();
        if (bytesEchoed_ >= mostBytesEchoed) {
            std::cerr << "\n[more output of " << script_.name() << " is left out]\n";
        }
    }
}

ScriptHosts::Lease::Lease(std::shared_ptr<ScriptHosts> hosts, std::stop_token stop)
    : hosts_(std::move(hosts)), stop_(std::move(stop)) {
    {
        const std::scoped_lock lock(hosts_->mutex_);
        if (!hosts_->idle_.empty()) {
            host_ = std::move(hosts_->idle_.back());
            hosts_->idle_.pop_back();
            return;
        }
    }
    host_ = std::make_unique<Host>(*hosts_, stop_);
}

ScriptHosts::Lease::~Lease() {
    const std::scoped_lock lock(hosts_->mutex_);
    if (host_ && hosts_->idle_.size() < 2 * platform::availableCores()) {
        hosts_->idle_.push_back(std::move(host_));
    } else if (host_) {
        host_->dismiss();
    }
}

Message ScriptHosts::Lease::ask(const Message& request) {
    std::unique_ptr<Host> host = std::move(host_); // So that it ends if this throws.
    if (!host) {
        throw Cancelled();
    }
    Message reply = host->ask(request, stop_);
    host_ = std::move(host);
    return reply;
}

} // namespace crescendo
