#include "core/support/markup.h"

#include <array>
#include <cstdio>
#include <map>

namespace crescendo {
namespace {

/// Removes the first character of UTF-8 text and returns its code point.
char32_t takeCharacter(std::string_view& text) {
    const auto first = static_cast<unsigned char>(text[0]);
    const std::size_t length =
        std::min<std::size_t>(first < 0xC0 ? 1 : (first < 0xE0 ? 2 : (first < 0xF0 ? 3 : 4)), text.size());
    char32_t code = length == 1 ? first : first & (0x7FU >> length);
    for (std::size_t i = 1; i < length; ++i) {
        code = (code << 6U) | (static_cast<unsigned char>(text[i]) & 0x3FU);
    }
    text.remove_prefix(length);
    return code;
}

std::map<char32_t, std::string> latexCommands() {
    std::map<char32_t, std::string> commands{
        {U'\\', "\\textbackslash{}"},    {U'~', "\\textasciitilde{}"},   {U'^', "\\textasciicircum{}"},
        {U'<', "\\textless{}"},          {U'>', "\\textgreater{}"},      {U'|', "\\textbar{}"},
        {U'"', "\\textquotedbl{}"},      {U'\'', "\\textquotesingle{}"}, {U'`', "\\textasciigrave{}"},
        {U'–', "\\textendash{}"},        {U'—', "\\textemdash{}"},       {U'…', "\\ldots{}"},
        {U'‘', "\\textquoteleft{}"},     {U'’', "\\textquoteright{}"},   {U'“', "\\textquotedblleft{}"},
        {U'”', "\\textquotedblright{}"}, {U'€', "\\texteuro{}"}};
    for (const char c : std::string_view("&%$#_{}")) {
        commands[static_cast<char32_t>(c)] = std::string{'\\', c};
    }
    // Braces keep these from forming ligatures, or being read as an argument or an option.
    for (const char c : std::string_view("-[]*,=")) {
        commands[static_cast<char32_t>(c)] = std::string{'{', c, '}'};
    }
    const auto addMath = [&](std::u32string_view characters, std::string_view names, const char* before,
                             const char* after) {
        for (const char32_t character : characters) {
            const std::string_view name = names.substr(0, names.find(' '));
            commands[character] = "\\ensuremath{" + (before + std::string(name)) + after + "}";
            names.remove_prefix(std::min(names.size(), name.size() + 1));
        }
    };
    addMath(U"αβγδεϵζηθικλμµνξπρςστυφϕχψω",
            "alpha beta gamma delta varepsilon epsilon zeta eta theta iota kappa lambda mu mu nu xi pi rho "
            "varsigma sigma tau "
            "upsilon varphi phi chi psi omega",
            "\\", "");
    addMath(U"ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega", "\\", "");
    addMath(U"ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "A B E Z H I K M N O P T X o", "\\mathrm{", "}");
    addMath(U"×·±≤≥≈≠∞√∇∂‖→←⌈⌉∈∑ℓ",
            "times cdot pm leq geq approx neq infty surd nabla partial | rightarrow leftarrow lceil rceil in "
            "Sigma ell",
            "\\", "");
    addMath(U"†★", "dagger star", "\\", "");
    addMath(U"−", "-", "", "");
    addMath(U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿᵏᵀ", "0 1 2 3 4 5 6 7 8 9 - + n k T", "{}^{", "}");
    addMath(U"₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₙ", "0 1 2 3 4 5 6 7 8 9 + - i j k n", "{}_{", "}");
    return commands;
}

/// Latin-1 and Latin Extended-A, less the letters that T1 fonts cannot build.
bool isInT1(char32_t code) {
    return (code >= 0xA0 && code < 0x17F) &&
           std::u32string_view(U"ĦħĸĿŀŉŦŧ").find(code) == std::u32string_view::npos;
}

} // namespace

std::string onOneLine(std::string_view text) {
    std::string line(text);
    for (char& c : line) {
        c = static_cast<unsigned char>(c) < ' ' || c == 0x7F ? ' ' : c;
    }
    return line;
}

std::string htmlText(std::string_view text) {
    std::string escaped;
    for (const char c : text) {
        const bool special = c == '&' || c == '<' || c == '>' || c == '"' || c == '\'';
        const bool control = static_cast<unsigned char>(c) < ' ' && c != '\n';
        escaped += special ? "&#" + std::to_string(int{c}) + ";" : std::string(1, control ? ' ' : c);
    }
    return escaped;
}

std::string markdownText(std::string_view text) {
    std::string escaped;
    for (const char c : onOneLine(text)) {
        escaped += std::string_view("\\`*_[]<>|&~#$!").find(c) == std::string_view::npos
                       ? std::string(1, c)
                       : std::string{'\\', c};
    }
    return escaped;
}

std::string latexText(std::string_view text) {
    static const std::map<char32_t, std::string> commands = latexCommands();
    const std::string line = onOneLine(text);
    std::string escaped;
    for (std::string_view rest = line; !rest.empty();) {
        const std::string_view from = rest;
        const char32_t code = takeCharacter(rest);
        if (const auto command = commands.find(code); command != commands.end()) {
            escaped += command->second;
        } else if (code < 0x80 || isInT1(code)) {
            escaped += from.substr(0, from.size() - rest.size());
        } else {
            std::array<char, 24> name{};
            escaped.append(name.data(), static_cast<std::size_t>(std::snprintf(
                                            name.data(), name.size(), "{[U+%04X]}", unsigned{code})));
        }
    }
    return escaped;
}

std::string shellWord(std::string_view text) {
    std::string word = "'";
    for (const char c : text) {
        word += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
    return word + "'";
}

} // namespace crescendo
