#include "core/scripts/child_process.h"

#include "core/platform/platform.h"
#include "core/support/environment.h"
#include "core/support/errors.h"
#include "core/support/stopwatch.h"
#include "core/support/text.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <system_error>
#include <thread>

namespace crescendo {
namespace {

constexpr int childsChannel = 3;
constexpr int childsLifeline = 4;
constexpr int tickMilliseconds = 20;
constexpr std::chrono::milliseconds timeForLastWords(100);

std::vector<char*> pointersTo(std::vector<std::string>& texts) {
    std::vector<char*> pointers;
    pointers.reserve(texts.size() + 1);
    for (std::string& text : texts) {
        pointers.push_back(text.data());
    }
    pointers.push_back(nullptr);
    return pointers;
}

std::vector<std::string> environmentWith(const std::vector<std::string>& defaults) {
    std::vector<std::string> variables;
    for (char** variable = environ; *variable != nullptr; ++variable) {
        variables.emplace_back(*variable);
    }
    for (const std::string& variable : defaults) {
        if (!environmentVariable(variable.substr(0, variable.find('=')))) {
            variables.push_back(variable);
        }
    }
    return variables;
}

/// In a session of its own, so that Ctrl+C reaches only this process, and one signal ends all that the child
/// starts.
pid_t spawn(std::vector<std::string> command, std::vector<std::string> environment,
            const std::vector<std::pair<int, int>>& descriptors) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    for (const auto& [own, childs] : descriptors) {
        posix_spawn_file_actions_adddup2(&actions, own, childs);
    }
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
    pid_t id = 0;
    const int error = posix_spawnp(&id, command[0].c_str(), &actions, &attributes, pointersTo(command).data(),
                                   pointersTo(environment).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        throw ChildProcess::Lost("could not be started (" + std::generic_category().message(error) + ")");
    }
    return id;
}

} // namespace

/// Under a number above those that the child gets, so that handing it one cannot overwrite another.
ChildProcess::Descriptor::Descriptor(int number) {
    if (number >= 0) {
        number_ = fcntl(number, F_DUPFD_CLOEXEC, childsLifeline + 1);
        close(number);
    }
}

ChildProcess::Descriptor::~Descriptor() {
    if (number_ >= 0) {
        close(number_);
    }
}

std::pair<ChildProcess::Descriptor, ChildProcess::Descriptor> ChildProcess::connectedPair() {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        throw Lost("could not be started (" + std::generic_category().message(errno) + ")");
    }
    return {Descriptor(ends[0]), Descriptor(ends[1])};
}

ChildProcess::ChildProcess(const std::vector<std::string>& command, const std::vector<std::string>& defaults,
                           Listener listener)
    : listener_(std::move(listener)) {
    Descriptor channel;
    Descriptor output;
    Descriptor lifeline;
    std::tie(channel_, channel) = connectedPair();
    std::tie(output_, output) = connectedPair();
    std::tie(lifeline_, lifeline) = connectedPair();
    id_ = spawn(command, environmentWith(defaults),
                {{output.number(), STDOUT_FILENO},
                 {output.number(), STDERR_FILENO},
                 {channel.number(), childsChannel},
                 {lifeline.number(), childsLifeline}});
    // Unlike a watching thread in the child, this works while the child is stuck in a library.
    platform::killGroupOnHangUp(lifeline.number(), id_);
}

void ChildProcess::dismiss() {
    constexpr std::chrono::seconds timeToEnd(2);
    shutdown(channel_.number(), SHUT_WR);
    deadline_ = std::chrono::steady_clock::now() + timeToEnd;
}

ChildProcess::~ChildProcess() {
    while (std::chrono::steady_clock::now() < deadline_ && endingIfAny().empty()) {
        readOutput();
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    kill(-id_, SIGKILL);
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
    }
}

void ChildProcess::readOutput() {
    std::array<char, 65536> block{};
    const ssize_t count = recv(output_.number(), block.data(), block.size(), MSG_DONTWAIT);
    if (count > 0) {
        listener_({block.data(), static_cast<std::size_t>(count)});
    } else if (count == 0) {
        output_ = Descriptor();
    }
}

std::string ChildProcess::endingIfAny() const {
    siginfo_t ending{};
    if (waitid(P_PID, static_cast<id_t>(id_), &ending, WEXITED | WNOHANG | WNOWAIT) != 0 ||
        ending.si_pid == 0) {
        return {};
    }
    return ending.si_code == CLD_EXITED ? "ended with status " + std::to_string(ending.si_status)
                                        : "was ended by signal " + std::to_string(ending.si_status) + " (" +
                                              strsignal(ending.si_status) + ")";
}

void ChildProcess::lose(const std::string& cause) {
    std::this_thread::sleep_for(timeForLastWords);
    constexpr int blocksInSocket = 8;
    for (int block = 0; block < blocksInSocket; ++block) {
        readOutput();
    }
    const std::string ending = endingIfAny();
    throw Lost(ending.empty() ? cause : ending);
}

void ChildProcess::await(short event, const Patience& patience) {
    // Added up by ticks, so that time in which the machine slept does not count.
    for (double waited = 0; waited < patience.seconds;) {
        throwIfStopped(patience.stop);
        const Stopwatch tick;
        std::array<pollfd, 2> watched{{{channel_.number(), event, 0}, {output_.number(), POLLIN, 0}}};
        const int ready = poll(watched.data(), watched.size(), tickMilliseconds);
        if (watched[1].revents != 0) {
            readOutput();
        }
        if (watched[0].revents != 0) {
            return;
        }
        if (ready == 0 && !endingIfAny().empty()) {
            lose("ended");
        }
        waited += std::min(tick.seconds(), 1.0);
    }
    kill(id_, SIGUSR1);
    lose("gave no answer for " + formatRounded(patience.seconds) +
         " s; if the script needs longer, raise timeout");
}

void ChildProcess::send(std::string_view bytes, const Patience& patience) {
    while (!bytes.empty()) {
        const ssize_t count =
            ::send(channel_.number(), bytes.data(), bytes.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
        if (count >= 0) {
            bytes.remove_prefix(static_cast<std::size_t>(count));
        } else if (errno == EAGAIN || errno == EINTR) {
            await(POLLOUT, patience);
        } else {
            lose("stopped listening");
        }
    }
}

std::string ChildProcess::receive(std::size_t count, const Patience& patience) {
    std::string bytes(count, '\0');
    for (std::size_t filled = 0; filled < count;) {
        await(POLLIN, patience);
        const ssize_t more = recv(channel_.number(), bytes.data() + filled, count - filled, MSG_DONTWAIT);
        if (more > 0) {
            filled += static_cast<std::size_t>(more);
        } else if (more == 0 || (errno != EAGAIN && errno != EINTR)) {
            lose("stopped answering");
        }
    }
    return bytes;
}

} // namespace crescendo
