#include "core/data/arrays/array_choice.h"

#include "core/support/text.h"

#include <array>

namespace crescendo {
namespace {

using Names = std::vector<std::string>;

/// Each of these lists has the likeliest first, spelt as plainName() leaves it.
const Names& featureWords() {
    static const Names words{"x",      "data",           "features", "images", "fea",
                             "inputs", "instancematrix", "inst",     "a"};
    return words;
}

const Names& labelWords() {
    static const Names words{"y", "labels", "label", "target", "targets", "gnd", "labelvector"};
    return words;
}

/// Letters and digits in lower case: "Train-Images-idx3-ubyte.gz" gives "trainimages".
std::string plainName(std::string_view name) {
    std::string plain = lowerCase(name);
    for (const char* ending : {".npy", ".gz", ".txt", ".csv", "-idx", ".idx"}) {
        plain.resize(std::min(plain.size(), plain.rfind(ending)));
    }
    std::erase_if(plain, [](char c) { return std::string_view("_-./ ").find(c) != std::string_view::npos; });
    return plain;
}

/// Without its folder, or the struct that it is a field of.
std::string plainBaseName(const std::string& name) {
    const std::string base = name.substr(name.rfind('/') + 1);
    const std::string field = plainName(base.substr(base.rfind('.') + 1));
    return plainName(base).ends_with(field) ? field : plainName(base);
}

/// Each word alone, and with that of a part of the rows before or after it.
Names namesOfPart(const Names& words, const Names& parts) {
    Names names;
    for (const std::string& word : words) {
        for (const std::string& part : parts) {
            names.insert(names.end(), {word + part, part + word});
        }
    }
    return names;
}

/// The name with any one occurrence of a word in `from` replaced by one in `to`.
Names swapped(const std::string& name, const Names& from, const Names& to) {
    Names names;
    for (const std::string& replacement : to) {
        for (const std::string& word : from) {
            for (std::size_t at = name.find(word); at != std::string::npos; at = name.find(word, at + 1)) {
                names.push_back(std::string(name).replace(at, word.size(), replacement));
            }
        }
    }
    return names;
}

enum class RowPart : std::uint8_t { Training, Validation, Test };

RowPart rowPartOf(const ArrayInfo& array) {
    const std::string name = plainName(array.name);
    const auto has = [&](const char* word) { return name.find(word) != std::string::npos; };
    if (has("test") || has("t10k")) {
        return RowPart::Test;
    }
    return (has("val") && !has("value")) || has("dev") ? RowPart::Validation : RowPart::Training;
}

std::string listOf(const std::vector<const ArrayInfo*>& arrays) {
    constexpr std::size_t mostShown = 12;
    Names shown;
    for (const ArrayInfo* array : std::span(arrays).first(std::min(arrays.size(), mostShown))) {
        Names axes;
        std::ranges::transform(array->shape, std::back_inserter(axes), formatCount);
        shown.push_back(inQuotes(array->name) + (axes.empty() ? "" : " (" + joined(axes, " × ") + ")"));
    }
    return joined(shown) + (arrays.size() > mostShown ? ", …" : "");
}

} // namespace

ArrayChoice::ArrayChoice(const ArraySet& set, std::string fileName, const Options& options,
                         std::string prefix)
    : set_(set), fileName_(std::move(fileName)), options_(options), prefix_(std::move(prefix)) {}

const ArrayInfo* ArrayChoice::findAlike(const Names& names, bool inAnyFolder) const {
    for (const std::string& name : names) {
        std::vector<const ArrayInfo*> found;
        for (const ArrayInfo& array : set_.arrays()) {
            if (plainName(array.name) == name || (inAnyFolder && plainBaseName(array.name) == name)) {
                found.push_back(&array);
            }
        }
        if (found.size() == 1) {
            return found[0];
        }
    }
    return nullptr;
}

const ArrayInfo* ArrayChoice::findExactly(const std::string& name) const {
    const auto found = std::ranges::find_if(set_.arrays(), [&](const ArrayInfo& array) {
        return array.name == name || array.name + ".npy" == name;
    });
    return found == set_.arrays().end() ? nullptr : &*found;
}

std::vector<const ArrayInfo*> ArrayChoice::matrices() const {
    std::vector<const ArrayInfo*> found;
    for (const ArrayInfo& array : set_.arrays()) {
        if (array.isMatrix()) {
            found.push_back(&array);
        }
    }
    return found;
}

std::vector<const ArrayInfo*> ArrayChoice::matricesBeside(const ArrayInfo& features) const {
    std::vector<const ArrayInfo*> found = matrices();
    std::erase_if(found, [&](const ArrayInfo* array) {
        return array == &features || rowPartOf(*array) != rowPartOf(features);
    });
    return found;
}

std::string ArrayChoice::contents() const {
    std::vector<const ArrayInfo*> all;
    for (const ArrayInfo& array : set_.arrays()) {
        all.push_back(&array);
    }
    return fileName_ + ": it holds " + (all.empty() ? "no arrays" : listOf(all));
}

const ArrayInfo* ArrayChoice::likeliestFeatures() const {
    Names names = namesOfPart(featureWords(), prefix_.empty() ? Names() : Names{"test", "t10k"});
    std::ranges::copy(namesOfPart(featureWords(), {"", "train"}), std::back_inserter(names));
    names.emplace_back("arr0");
    // A vector called x is one feature beside y, but beside A and b it is the solution.
    for (const std::string& name : names) {
        const ArrayInfo* found = findAlike({name}, true);
        if (found != nullptr && (found->isMatrix() || matrices().empty() || partnerOf(*found) != nullptr)) {
            return found;
        }
    }
    return matrices().size() == 1 ? matrices()[0] : nullptr;
}

const ArrayInfo& ArrayChoice::features() const {
    // With a lone array, or if it ends in ".mat", `member` has chosen the file in an archive around it.
    if (set_.arrays().size() == 1) {
        return set_.arrays()[0];
    }
    const std::string key = prefix_ + "member";
    const bool namesArray = options_.given(key) && !options_.text(key).ends_with(".mat");
    const ArrayInfo* found = namesArray ? findExactly(options_.text(key)) : likeliestFeatures();
    if (found == nullptr) {
        throw InputError(contents() + "; set " + key + " in [data] to the array of features");
    }
    return *found;
}

bool ArrayChoice::fits(const ArrayInfo& labels, const ArrayInfo& features, RowAxis axis) const {
    if (&labels == &features || labels.length() == 0 || features.shape.empty()) {
        return false;
    }
    return axis == RowAxis::First ? labels.length() == features.shape.front()
                                  : set_.allowsLastAxis() && labels.length() == features.shape.back();
}

bool ArrayChoice::fitsEitherWay(const ArrayInfo& labels, const ArrayInfo& features) const {
    return fits(labels, features, RowAxis::First) || fits(labels, features, RowAxis::Last);
}

const ArrayInfo* ArrayChoice::partnerOf(const ArrayInfo& features) const {
    const std::string name = plainName(features.name);
    if (const ArrayInfo* partner = findAlike(swapped(name, featureWords(), labelWords()))) {
        return partner;
    }
    // These may be something else, such as a bias, and so count only if they fit.
    const ArrayInfo* partner = findAlike(swapped(name, {"a"}, {"b"}));
    partner = name == "arr0" ? findAlike({"arr1"}) : partner;
    return partner != nullptr && fitsEitherWay(*partner, features) ? partner : nullptr;
}

const ArrayInfo* ArrayChoice::labelsByShape(const ArrayInfo& features) const {
    const bool hasParts = matrices().size() > 1;
    const Names likelyNames = namesOfPart(labelWords(), {"", "train", "test"});
    std::vector<const ArrayInfo*> fitting;
    std::vector<const ArrayInfo*> wellNamed;
    for (const ArrayInfo& array : set_.arrays()) {
        if (&array == &features || (hasParts && rowPartOf(array) != rowPartOf(features))) {
            continue;
        }
        // Names of the columns have one value for each index of the last axis.
        const bool namesColumns = plainName(array.name).ends_with("names");
        if (fits(array, features, RowAxis::First) ||
            (!namesColumns && fits(array, features, RowAxis::Last))) {
            fitting.push_back(&array);
        }
        if (std::ranges::count(likelyNames, plainBaseName(array.name)) > 0) {
            wellNamed.push_back(&array);
        }
    }
    if (wellNamed.size() == 1) {
        return wellNamed[0];
    }
    if (fitting.size() > 1) {
        throw InputError(fileName_ + ": the labels of " + inQuotes(features.name) + " could be " +
                         listOf(fitting) + "; set label in [data] to one of them");
    }
    return fitting.empty() ? nullptr : fitting[0];
}

const ArrayInfo* ArrayChoice::labelsFor(const ArrayInfo& features) const {
    if (options_.value("label").isText() && set_.arrays().size() > 1) {
        const ArrayInfo* named = findExactly(options_.text("label"));
        if (named == nullptr && prefix_.empty()) {
            throw InputError(contents() + ", and no " + inQuotes(options_.text("label")) +
                             "; set label in [data] to one of them, or to a column's position");
        }
        // In a file with several parts, `label` names the training rows' array.
        if (named != nullptr &&
            (prefix_.empty() || matrices().size() <= 1 || rowPartOf(*named) == rowPartOf(features))) {
            return named;
        }
    }
    const ArrayInfo* partner = partnerOf(features);
    return partner != nullptr ? partner : labelsByShape(features);
}

const ArrayInfo* ArrayChoice::testRowsFor(const ArrayInfo& features) const {
    if (rowPartOf(features) != RowPart::Training) {
        return nullptr;
    }
    const std::string name = plainName(features.name);
    Names names = swapped(name, {"train"}, {"test", "t10k"});
    std::ranges::copy(namesOfPart({name, "x", "images"}, {"test"}), std::back_inserter(names));
    return findAlike(names);
}

} // namespace crescendo
