#include "core/data/arrays/mat_file.h"

#include "core/data/files/inflater.h"
#include "core/data/limits.h"
#include "core/support/errors.h"
#include "core/support/text.h"

#include <array>

namespace crescendo {
namespace {

struct MatioState {
    std::recursive_mutex mutex;
    std::string firstFault;
};

MatioState& matioState() {
    static MatioState state;
    return state;
}

void noteFault(int level, char* message) { // NOLINT(readability-non-const-parameter): matio's signature.
    if (level <= (MATIO_LOG_LEVEL_CRITICAL) && matioState().firstFault.empty()) {
        matioState().firstFault = std::string_view(message).substr(0, std::string_view(message).find('\n'));
    }
}

[[noreturn]] void refuseDamaged(const std::string& name, const std::string& detail) {
    throw InputError(name + ": the MATLAB file is damaged or incomplete (" + detail + ")");
}

/// Walks the data elements of a level 5 file, as MathWorks' "MAT-File Format" lays them out. matio takes a
/// cut file for one with fewer variables, and does not always read as far as a checksum.
class ElementCheck {
public:
    explicit ElementCheck(const DataFile& file) : file_(file), stream_(file.open()) {}

    void run() {
        std::array<char, 128> header{};
        if (stream_->read(header) != header.size()) {
            refuseDamaged(file_.name(), "it is cut short");
        }
        bigEndian_ = header[126] == 'M';
        if (const bool isHdf5 = header[bigEndian_ ? 124 : 125] == 2; isHdf5) {
            return;
        }
        std::array<char, tagBytes> tag{};
        for (std::size_t count = stream_->read(tag); count > 0; count = stream_->read(tag)) {
            if (count < tag.size()) {
                refuseDamaged(file_.name(), "it is cut short");
            }
            const std::size_t bytes = numberIn(std::span(tag).last(4));
            if (numberIn(std::span(tag).first(4)) == MAT_T_COMPRESSED) {
                checkCompressed(bytes);
            } else {
                forEachPiece(bytes, [](std::span<char>) {});
            }
        }
    }

private:
    std::size_t numberIn(std::span<const char> bytes) const {
        std::size_t number = 0;
        for (std::size_t i = 0; i < bytes.size(); ++i) {
            number = 256 * number + static_cast<unsigned char>(bytes[bigEndian_ ? i : bytes.size() - 1 - i]);
        }
        return number;
    }

    /// Calls visit(piece) for the next so many bytes.
    template <class Visit>
    void forEachPiece(std::size_t bytes, const Visit& visit) {
        while (bytes > 0) {
            const std::span<char> piece = std::span(packed_).first(std::min(bytes, packed_.size()));
            if (stream_->read(piece) != piece.size()) {
                refuseDamaged(file_.name(), "it is cut short");
            }
            bytes -= piece.size();
            visit(piece);
            file_.monitor().report(stream_->progress() / 2); // Reading the values takes as long again.
        }
    }

    void checkCompressed(std::size_t bytes) {
        Inflater inflater;
        Inflater::State state = Inflater::State::Unfinished;
        std::string tag; // Of the element inside.
        std::size_t unpackedBytes = 0;
        forEachPiece(bytes, [&](std::span<char> piece) {
            for (bool more = state == Inflater::State::Unfinished; more;) {
                std::span<char> room(unpacked_);
                state = inflater.inflate(piece, room);
                const std::size_t count = unpacked_.size() - room.size();
                tag.append(unpacked_.data(), std::min(count, tagBytes - tag.size()));
                unpackedBytes += count;
                more = state == Inflater::State::Unfinished && (!piece.empty() || room.empty());
            }
        });
        // Some writers leave the stream without its end and checksum.
        const bool complete = state == Inflater::State::Finished ||
                              (state == Inflater::State::Unfinished && tag.size() == tagBytes &&
                               unpackedBytes == tagBytes + numberIn(std::span(tag).last(4)));
        if (!complete) {
            refuseDamaged(file_.name(), "a compressed variable cannot be unpacked");
        }
    }

    static constexpr std::size_t tagBytes = 8; ///< An element's type, and then its length.
    static constexpr std::size_t blockBytes = std::size_t{1} << 17U;

    const DataFile& file_;
    std::unique_ptr<ByteStream> stream_;
    std::vector<char> packed_ = std::vector<char>(blockBytes);
    std::vector<char> unpacked_ = std::vector<char>(blockBytes);
    bool bigEndian_ = false;
};

} // namespace

MatFile::MatFile(const DataFile& file) : name_(file.name()), file_(nullptr, Mat_Close) {
    ElementCheck(file).run();
    if (file.isPacked()) {
        copy_ =
            std::make_unique<UnpackedCopy>(*file.open(), name_, UnpackedCopy::Naming::Named, file.monitor());
    }
    lock_ = std::unique_lock(matioState().mutex);
    matioState().firstFault.clear();
    Mat_LogInitFunc("crescendo", noteFault);
    file_.reset(Mat_Open((copy_ ? copy_->path() : name_).c_str(), MAT_ACC_RDONLY));
    checkLog();
    if (!file_) {
        refuseDamaged(name_, "it cannot be opened");
    }
}

void MatFile::checkLog() const {
    if (!matioState().firstFault.empty()) {
        refuseDamaged(name_, matioState().firstFault);
    }
}

std::vector<MatFile::Variable> MatFile::list() const {
    std::vector<Variable> variables;
    Mat_Rewind(file_.get());
    while (Variable next{Mat_VarReadNextInfo(file_.get()), Mat_VarFree}) {
        variables.push_back(std::move(next));
        if (variables.size() > limits::arrays) {
            throw InputError(name_ + ": it holds over " + counted(limits::arrays, "variable") +
                             ", which is the limit");
        }
    }
    checkLog();
    return variables;
}

MatFile::Variable MatFile::read(const std::string& name) const {
    Variable variable(Mat_VarRead(file_.get(), name.c_str()), Mat_VarFree);
    checkLog();
    if (!variable) {
        refuseDamaged(name_, inQuotes(name) + " cannot be read");
    }
    return variable;
}

} // namespace crescendo
