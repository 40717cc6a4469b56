// A libFuzzer target for the readers; scripts/fuzz builds and runs it. CRESCENDO_FUZZ names the reader, whose
// frame is put around the input so that the fuzzer spends its time inside that reader.
#include "core/data/files/decoding.h"
#include "core/data/loading/load.h"
#include "core/logs/event_file.h"
#include "core/logs/grouping.h"
#include "core/logs/log_axes.h"
#include "core/logs/log_table.h"

#include <archive.h>
#include <archive_entry.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

namespace {

using namespace crescendo;

/// The parts are the input's pieces between the bytes 0x1E.
void writeZip(int descriptor, std::string_view input, const std::vector<const char*>& names) {
    const std::unique_ptr<archive, int (*)(archive*)> zip(archive_write_new(), archive_write_free);
    archive_write_set_format_zip(zip.get());
    archive_write_zip_set_compression_store(zip.get());
    archive_write_open_fd(zip.get(), descriptor);
    for (std::size_t i = 0; i < names.size() && !input.empty(); ++i) {
        const std::string_view part = input.substr(0, input.find('\x1E'));
        input.remove_prefix(std::min(input.size(), part.size() + 1));
        const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                             archive_entry_free);
        archive_entry_set_pathname(entry.get(), names[i]);
        archive_entry_set_filetype(entry.get(), AE_IFREG);
        archive_entry_set_size(entry.get(), std::ssize(part));
        archive_write_header(zip.get(), entry.get());
        archive_write_data(zip.get(), part.data(), part.size());
    }
}

/// Unless the input is the file itself, its pieces between the bytes 0x1E become records with the right
/// checksums.
std::string eventFileOf(std::string_view input) {
    if (!input.starts_with('\x1E')) {
        return std::string(input);
    }
    std::string file;
    const auto appendChecked = [&](std::string_view bytes) {
        const std::uint32_t checksum = recordChecksum(bytes);
        file.append(bytes).append(reinterpret_cast<const char*>(&checksum), sizeof(checksum));
    };
    while (!input.empty()) {
        input.remove_prefix(1);
        const std::string_view record = input.substr(0, input.find('\x1E'));
        input.remove_prefix(record.size());
        const std::uint64_t length = record.size();
        appendChecked({reinterpret_cast<const char*>(&length), sizeof(length)});
        appendChecked(record);
    }
    return file;
}

void writeInput(int descriptor, std::string_view reader, std::string_view input) {
    if (reader == "xlsx") {
        writeZip(descriptor, input,
                 {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/worksheets/sheet1.xml",
                  "xl/sharedStrings.xml", "xl/styles.xml"});
    } else if (reader == "arrays" && input.find('\x1E') != std::string_view::npos) {
        writeZip(descriptor, input,
                 {"data.npy", "y.npy", "format.npy", "shape.npy", "indices.npy", "indptr.npy", "row.npy",
                  "col.npy"});
    } else {
        const std::string start = reader == "libsvm" ? "1 1:1\n" : (reader == "arff" ? "@relation r\n" : "");
        const std::string text = reader == "events" ? eventFileOf(input) : start + std::string(input);
        if (write(descriptor, text.data(), text.size()) != std::ssize(text)) {
            std::abort();
        }
    }
}

void readLogs(std::string_view reader, const std::string& path, std::string_view input) {
    if (reader == "hparams") {
        const std::array runs{NamedRun{asUtf8(input.substr(0, input.find('\n'))), readHyperparameters(path)},
                              NamedRun{"a/seed1"}};
        groupByNames(runs, "all");
        return;
    }
    for (const Log& log : (reader == "events" ? readEventFile(path) : readLogTable(path)).logs) {
        LogTrace trace = traceOf(std::array{&log});
        completeAxes(trace, 32);
    }
}

/// What the kernels rely on.
bool isSound(const Dataset& data) {
    if (data.structured) {
        const auto& corpus = std::get<Corpus>(data.structured->items);
        return data.rows() > 0 && corpus.sentenceStarts.back() == corpus.tags.size() &&
               std::ranges::all_of(corpus.features, [&](std::size_t j) { return j < corpus.wordFeatures; }) &&
               std::ranges::all_of(corpus.tags,
                                   [&](std::size_t tag) { return tag < corpus.tagNames.size(); });
    }
    bool sound = data.train.size() == data.train.matrix.rows() && data.train.size() > 0 &&
                 std::ranges::all_of(data.train.labels, [](double label) { return std::isfinite(label); });
    for (std::size_t i = 0; i < data.train.size(); ++i) {
        std::size_t least = 0;
        data.train.matrix.forEachEntry(i, [&](std::size_t j, double value) {
            sound = sound && j >= least && j < data.features() && !std::isnan(value);
            least = j + 1;
        });
    }
    return sound;
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    const char* named = std::getenv("CRESCENDO_FUZZ");
    const std::string_view reader = named != nullptr ? named : "table";
    const std::string_view input(reinterpret_cast<const char*>(bytes), size);
    const int descriptor = memfd_create("input", 0);
    writeInput(descriptor, reader, input);
    const std::string path = "/proc/self/fd/" + std::to_string(descriptor);
    Settings settings{{"path", path}};
    if (reader == "conll") {
        settings.set("sentences", "yes");
    }
    if (size % 4 == 0) {
        settings.set("test_path", path);
    } else if (size % 4 == 1) {
        settings.set("label", 1);
    }
    try {
        if (reader == "events" || reader == "log-table" || reader == "hparams") {
            readLogs(reader, path, input);
        } else if (!isSound(*loadDataset(settings, 0))) {
            std::abort();
        }
    } catch (const InputError&) { // NOLINT(bugprone-empty-catch): a refusal is a right answer.
    }
    close(descriptor);
    return 0;
}
