#pragma once

#include <sys/types.h>

#include <chrono>
#include <functional>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

namespace crescendo {

/// Another program, which talks through its file descriptor 3. It and all that it starts end with this
/// object, or with this process however that ends.
class ChildProcess {
public:
    /// It has ended, or stayed silent for too long.
    class Lost : public std::runtime_error {
    public:
        using std::runtime_error::runtime_error;
    };

    struct Patience {
        std::stop_token stop;
        double seconds = 0;
    };

    using Listener = std::function<void(std::string_view output)>;

    /// `defaults` are NAME=VALUE for variables that the environment lacks. `listener` gets what the child
    /// prints, during later calls. Throws Lost if the program cannot be started.
    ChildProcess(const std::vector<std::string>& command, const std::vector<std::string>& defaults,
                 Listener listener);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// Closes the channel, which tells a child that is waiting for a request to end by itself. The destructor
    /// then gives it a moment for that.
    void dismiss();

    // These throw Lost or Cancelled, after which the child is of no more use. One that is silent gets SIGUSR1
    // first, so that it can say where it is.
    void send(std::string_view bytes, const Patience& patience);
    std::string receive(std::size_t count, const Patience& patience);

private:
    class Descriptor {
    public:
        explicit Descriptor(int number = -1);
        Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
        Descriptor& operator=(Descriptor&& other) noexcept {
            std::swap(number_, other.number_);
            return *this;
        }
        ~Descriptor();
        int number() const { return number_; }

    private:
        int number_ = -1;
    };

    static std::pair<Descriptor, Descriptor> connectedPair();
    void await(short event, const Patience& patience);
    void readOutput();
    std::string endingIfAny() const;
    [[noreturn]] void lose(const std::string& cause);

    Listener listener_;
    Descriptor channel_;
    Descriptor output_;
    Descriptor lifeline_;
    pid_t id_ = 0;
    std::chrono::steady_clock::time_point deadline_; ///< For ending by itself.
};

} // namespace crescendo
