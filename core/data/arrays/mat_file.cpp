#include "core/data/arrays/mat_file.h"

#include "core/data/arrays/hdf5_links.h"
#include "core/data/arrays/mat_lengths.h"
#include "core/data/files/inflater.h"
#include "core/data/limits.h"
#include "core/support/errors.h"
#include "core/support/text.h"

#include <array>
#include <utility>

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

void noteFault(int level, const char* message) {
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

    /// Gives the number of elements; 0 for an HDF5 file.
    std::size_t run() {
        std::array<char, 128> header{};
        if (stream_->read(header) != header.size()) {
            refuseDamaged(file_.name(), "it is cut short");
        }
        bigEndian_ = header[126] == 'M';
        if (const bool isHdf5 = header[bigEndian_ ? 124 : 125] == 2; isHdf5) {
            return 0;
        }
        std::array<char, tagBytes> tag{};
        std::size_t elements = 0;
        for (std::size_t count = stream_->read(tag); count > 0; count = stream_->read(tag), ++elements) {
            if (count < tag.size()) {
                refuseDamaged(file_.name(), "it is cut short");
            }
            const std::size_t bytes = numberIn(std::span(tag).last(4));
            MatLengths lengths(bigEndian_);
            if (numberIn(std::span(tag).first(4)) == MAT_T_COMPRESSED) {
                checkCompressed(bytes, lengths);
            } else {
                lengths.take(tag);
                forEachPiece(bytes, [&](std::span<char> piece) { lengths.take(piece); });
            }
            if (!lengths.arePlausible()) {
                refuseDamaged(file_.name(), "a variable claims to hold far more than it does");
            }
        }
        return elements;
    }

private:
    std::size_t numberIn(std::span<const char> bytes) const { return matNumberIn(bytes, bigEndian_); }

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

    void checkCompressed(std::size_t bytes, MatLengths& lengths) {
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
                lengths.take(std::span(unpacked_).first(count));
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

class NoBytes final : public ByteStream {
public:
    std::size_t read(std::span<char> /*buffer*/) override { return 0; }
    double progress() const override { return 1; }
};

/// Whether matio has reported a fault since the last call.
bool takeFault() {
    return !std::exchange(matioState().firstFault, {}).empty();
}

} // namespace

MatFile::MatFile(const DataFile& file)
    : name_(file.name()), elements_(ElementCheck(file).run()), file_(nullptr, Mat_Close) {
    if (file.isPacked()) {
        copy_ =
            std::make_unique<UnpackedCopy>(*file.open(), name_, UnpackedCopy::Naming::Named, file.monitor());
    }
    lock_ = std::unique_lock(matioState().mutex);
    matioState().firstFault.clear();
    // The message is a char* in older versions of matio, and a const char* in newer ones.
    Mat_LogInitFunc("crescendo", [](int level, auto* message) { noteFault(level, message); });
    file_.reset(Mat_Open(path().c_str(), MAT_ACC_RDONLY));
    checkLog();
    if (!file_) {
        refuseDamaged(name_, "it cannot be opened");
    }
    if (Mat_GetVersion(file_.get()) == MAT_FT_MAT73) {
        names_ = namesInHdf5(path());
        checkLog();
    }
    if (elements_ + names_.size() > limits::arrays) {
        throw InputError(name_ + ": it holds over " + counted(limits::arrays, "variable") +
                         ", which is the limit");
    }
}

void MatFile::checkLog() const {
    if (!matioState().firstFault.empty()) {
        refuseDamaged(name_, matioState().firstFault);
    }
}

MatFile::Variable MatFile::fetchFromHdf5(const std::string& name, Reader reader) const {
    Variable direct(reader(file_.get(), name.c_str()), Mat_VarFree);
    if (!takeFault() && direct) {
        return direct;
    }
    // The fault may lie in an earlier variable, so matio gets a file with a link to just this one.
    NoBytes nothing;
    const UnpackedCopy scratch(nothing, name_, UnpackedCopy::Naming::Named, {});
    Mat_Close(Mat_CreateVer(scratch.path().c_str(), nullptr, MAT_FT_MAT73));
    linkInHdf5(scratch.path(), path(), name);
    const Handle lone(Mat_Open(scratch.path().c_str(), MAT_ACC_RDONLY), Mat_Close);
    return {lone ? reader(lone.get(), name.c_str()) : nullptr, Mat_VarFree};
}

MatFile::Listing MatFile::list() const {
    Listing listing;
    const auto add = [&](Variable variable, const std::string& name) {
        const bool isFaulty = takeFault() || !variable;
        if (isFaulty) {
            listing.unreadable.push_back(variable && variable->name != nullptr ? variable->name : name);
        } else {
            listing.variables.push_back(std::move(variable));
        }
    };
    for (const std::string& name : names_) {
        add(fetchFromHdf5(name, Mat_VarReadInfo), name);
    }
    Mat_Rewind(file_.get());
    for (std::size_t e = 0; e < elements_; ++e) {
        add({Mat_VarReadNextInfo(file_.get()), Mat_VarFree}, "");
    }
    return listing;
}

MatFile::Variable MatFile::read(const std::string& name) const {
    Variable variable = names_.empty() ? Variable(nullptr, Mat_VarFree) : fetchFromHdf5(name, Mat_VarRead);
    // matio's own search by name would end at a variable that it does not understand.
    Mat_Rewind(file_.get());
    for (std::size_t e = 0; e < elements_ && !variable; ++e) {
        Variable next(Mat_VarReadNextInfo(file_.get()), Mat_VarFree);
        const bool isWanted = !takeFault() && next && next->name != nullptr && next->name == name;
        if (isWanted && Mat_VarReadDataAll(file_.get(), next.get()) == 0) {
            variable = std::move(next);
        }
    }
    checkLog();
    if (!variable) {
        refuseDamaged(name_, inQuotes(name) + " cannot be read");
    }
    return variable;
}

} // namespace crescendo
