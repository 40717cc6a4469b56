#include "core/data/readers/arrow_files.h"

#include "core/data/tables/typed_table.h"
#include "core/scripts/child_process.h"
#include "core/scripts/host_files.h"
#include "core/scripts/script.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

/// The table that crescendo_host/arrow_files.py makes of a file.
class ConvertedStream final : public ByteStream {
public:
    ConvertedStream(const DataFile& file, ChildProcess::Listener listener)
        : patience_{file.monitor().stop, secondsToConvert},
          python_(hostCommand("arrow_files"), hostEnvironment(), std::move(listener)) {
        const std::unique_ptr<ByteStream> original = file.open();
        std::string piece(pieceBytes, '\0');
        std::uint64_t length = 0;
        do {
            length = original->read(piece);
            python_.send({reinterpret_cast<const char*>(&length), sizeof length}, patience_);
            python_.send({piece.data(), length}, patience_);
        } while (length > 0);
    }

    std::size_t read(std::span<char> buffer) override {
        return python_.receive(buffer.size(), patience_).copy(buffer.data(), buffer.size());
    }

    double progress() const override { return 0; }

private:
    static constexpr std::size_t pieceBytes = 1'000'000;
    static constexpr double secondsToConvert = 3600;

    ChildProcess::Patience patience_;
    ChildProcess python_;
};

} // namespace

std::string arrowFormatOf(std::string_view head) {
    if (head.starts_with("PAR1")) {
        return "parquet";
    }
    return head.starts_with(std::string_view("ARROW1\0", 7)) ? "feather" : "";
}

void readArrowFile(const DataFile& file, Table& table, ImportReport& report) {
    std::string output;
    try {
        ConvertedStream stream(file, [&](std::string_view more) { output += more; });
        readTypedTable(stream, file.name(), table, report, file.monitor());
    } catch (const ChildProcess::Lost& lost) {
        const std::string said(trimmed(output));
        const std::string cause = said.empty() ? inQuotes(pythonInterpreter()) + " " + lost.what()
                                               : said.substr(said.rfind('\n') + 1);
        const bool isFaultOfPython = said.empty() || cause.starts_with("ModuleNotFoundError");
        throw InputError(
            file.name() + ": Parquet and Feather files are read by Python's pyarrow: " + cause +
            (isFaultOfPython ? "; CRESCENDO_PYTHON can name an interpreter that has it and NumPy" : ""));
    }
}

} // namespace crescendo
