#include "retrace/formats/text/json_cursor.hpp"

#include <charconv>
#include <cmath>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {

void JsonCursor::fail(std::string_view expected) const {
  if (at_ >= text_.size()) refuse("the JSON is cut off");
  refuse("expected {} at column {}, not {}", expected, at_ + 1, excerpt(text_.substr(at_, 12)));
}

bool JsonCursor::accept_word(std::string_view word) {
  peek();
  const bool is_next = text_.substr(at_).starts_with(word);
  if (is_next) at_ += word.size();
  return is_next;
}

double JsonCursor::number() {
  peek();
  double value = NAN;  // Stays so for a number that a double cannot hold
  const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
  if (error == std::errc::invalid_argument) fail("a number");
  at_ = static_cast<std::size_t>(end - text_.data());
  return value;
}

bool JsonCursor::boolean() {
  if (accept_word("true")) return true;
  if (accept_word("false")) return false;
  fail("true or false");
}

std::string_view JsonCursor::string() {
  expect('"');
  const std::size_t start = at_;
  while (at_ < text_.size() && text_[at_] != '"') at_ += text_[at_] == '\\' ? 2 : 1;
  if (at_ >= text_.size()) fail("\"");
  return text_.substr(start, at_++ - start);
}

void JsonCursor::skip_value(int depth) {
  if (depth > limits::kNesting) refuse("the JSON nests deeper than {}", limits::kNesting);
  const char next = peek();
  if (next == '{') {
    members([&](std::string_view /*key*/) { skip_value(depth + 1); });
  } else if (next == '[') {
    items([&] { skip_value(depth + 1); });
  } else if (next == '"') {
    string();
  } else if (!accept_null() && !accept_word("true") && !accept_word("false")) {
    number();
  }
}

std::string_view JsonCursor::raw_value() {
  peek();
  const std::size_t start = at_;
  skip_value();
  return text_.substr(start, at_ - start);
}

void JsonCursor::expect_end() {
  peek();
  if (at_ < text_.size()) fail("the end of the line");
}

}  // namespace retrace::formats
