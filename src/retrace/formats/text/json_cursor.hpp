#pragma once

#include <string>
#include <string_view>

namespace retrace::formats {

/// Walks through JSON without building a tree. The link reads tens of thousands of numbers in each
/// control step, and its clients write `NaN` and `Infinity`; general parsers are too slow for the
/// one and refuse the other. Throws InputError with the cause and the column.
class JsonCursor {
 public:
  explicit JsonCursor(std::string_view text) : text_(text) {}

  /// Calls `read_value(key)` for each member. Keys keep their escapes.
  template <typename Read>
  void members(const Read& read_value) {
    expect('{');
    if (accept('}')) return;
    do {
      const std::string_view key = string();
      expect(':');
      read_value(key);
    } while (accept(','));
    expect('}');
  }

  template <typename Read>
  void items(const Read& read_item) {
    expect('[');
    if (accept(']')) return;
    do read_item();
    while (accept(','));
    expect(']');
  }

  double number();
  bool boolean();
  /// Passes a `null`, if one is next.
  bool accept_null() { return peek() == 'n' && accept_word("null"); }
  bool is_at_object() { return peek() == '{'; }
  void skip_value(int depth = 0);
  /// Skips a value, and returns its text.
  std::string_view raw_value();
  /// Between its quotes, with any escapes left as they are.
  std::string_view string();
  void expect_end();

 private:
  /// The next character that is not white space, or zero at the end.
  char peek() {
    while (at_ < text_.size() && text_[at_] > 0 && text_[at_] <= ' ') ++at_;
    return at_ < text_.size() ? text_[at_] : '\0';
  }
  bool accept(char letter) {
    const bool is_next = peek() == letter;
    if (is_next) ++at_;
    return is_next;
  }
  bool accept_word(std::string_view word);
  void expect(char letter) {
    if (!accept(letter)) fail({&letter, 1});
  }
  [[noreturn]] void fail(std::string_view expected) const;

  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace retrace::formats
