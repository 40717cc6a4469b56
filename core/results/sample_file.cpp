#include "core/results/sample_file.h"

#include <unistd.h>

#include <array>
#include <cerrno>

namespace crescendo {

SampleFile::SampleFile(const std::filesystem::path& folder) : folder_(folder) {
    std::string name = (folder / ".samples-XXXXXX").string();
    const int descriptor = mkstemp(name.data());
    if (descriptor < 0) {
        fail();
    }
    unlink(name.c_str());
    file_.reset(fdopen(descriptor, "w+b"));
}

void SampleFile::write(std::string_view role, RowSpan rows) {
    const std::array<RowIndex, 2> head{role == "anchor" ? 1U : 0U, static_cast<RowIndex>(rows.size())};
    if (std::fwrite(head.data(), sizeof head, 1, file_.get()) != 1 ||
        std::fwrite(rows.data(), sizeof(RowIndex), rows.size(), file_.get()) != rows.size()) {
        fail();
    }
}

void SampleFile::replay(SampleLog& log) const {
    if (std::fseek(file_.get(), 0, SEEK_SET) != 0) {
        fail();
    }
    std::array<RowIndex, 2> head{};
    std::vector<RowIndex> rows;
    while (std::fread(head.data(), sizeof head, 1, file_.get()) == 1) {
        rows.resize(head[1]);
        if (std::fread(rows.data(), sizeof(RowIndex), rows.size(), file_.get()) != rows.size()) {
            fail();
        }
        log.write(head[0] == 1 ? "anchor" : "rows", rows);
    }
}

void SampleFile::fail() const {
    throw std::runtime_error("cannot log the samples in " + folder_.string() + ": " +
                             std::generic_category().message(errno));
}

} // namespace crescendo
