#include "core/data/files/unpacked_copy.h"

#include "core/platform/platform.h"
#include "core/support/environment.h"
#include "core/support/errors.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

namespace crescendo {

UnpackedCopy::UnpackedCopy(ByteStream& stream, const std::string& name, Naming naming,
                           const Monitor& monitor) {
    const std::string chosen = environmentVariable("TMPDIR").value_or("");
    const std::string folder = chosen.empty() ? "/tmp" : chosen;
    const auto failure = [&] {
        const std::string cause = std::generic_category().message(errno);
        return InputError(name + ": it cannot be unpacked in " + folder + " (" + cause +
                          "); TMPDIR names another folder");
    };
    path_ = folder + "/crescendo-XXXXXX";
    const int descriptor = mkostemp(path_.data(), O_CLOEXEC);
    if (descriptor < 0) {
        throw failure();
    }
    file_.reset(fdopen(descriptor, "wb"));
    if (naming == Naming::Nameless) {
        removeName();
    }
    try {
        if (!file_ || !fill(stream, monitor)) {
            throw failure();
        }
    } catch (...) {
        removeName();
        throw;
    }
}

std::string UnpackedCopy::path() const {
    return path_.empty() ? platform::pathOf(fileno(file_.get())) : path_;
}

bool UnpackedCopy::fill(ByteStream& stream, const Monitor& monitor) {
    std::string block(std::size_t{1} << 20U, '\0');
    for (std::size_t count = block.size(); count == block.size();) {
        count = stream.read(block);
        monitor.report(stream.progress());
        if (std::fwrite(block.data(), 1, count, file_.get()) != count) {
            return false;
        }
    }
    return std::fflush(file_.get()) == 0;
}

void UnpackedCopy::removeName() {
    if (!path_.empty()) {
        unlink(path_.c_str());
        path_.clear();
    }
}

} // namespace crescendo
