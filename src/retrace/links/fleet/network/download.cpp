#include <curl/curl.h>
#include <fmt/core.h>
#include <openssl/evp.h>
#include <unistd.h>

#include <array>

#include "retrace/core/error.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/links/fleet/network.hpp"

namespace retrace::fleet {
namespace {

/// The specification names no method, so the length tells it.
const EVP_MD* method_of(const std::string& hash) {
  for (const EVP_MD* method : {EVP_sha256(), EVP_sha512(), EVP_sha1(), EVP_md5()}) {
    if (hash.empty() || std::ssize(hash) == 2L * EVP_MD_size(method)) return method;
  }
  throw JobError("mapHash must be a SHA-256, SHA-512, SHA-1 or MD5, in hexadecimal");
}

/// A file on its way to the disk.
class Arrival {
 public:
  Arrival(const std::filesystem::path& path, const EVP_MD* method, double most_bytes)
      : file_(std::fopen(path.c_str(), "wbe"), std::fclose), room_(most_bytes) {
    if (!file_) note_disk_fault();
    if (EVP_DigestInit(digest_.get(), method) != 1)
      fault_ = "this computer does not allow that kind of hash";
  }

  static std::size_t take(char* bytes, std::size_t /*one*/, std::size_t count, void* arrival) {
    Arrival& self = *static_cast<Arrival*>(arrival);
    self.room_ -= static_cast<double>(count);
    if (self.room_ < 0) self.fault_ = "the map is larger than fleet.largest_map";
    if (self.fault_.empty() && std::fwrite(bytes, 1, count, self.file_.get()) != count)
      self.note_disk_fault();
    if (!self.fault_.empty()) return 0;
    EVP_DigestUpdate(self.digest_.get(), bytes, count);
    return count;
  }

  void require_sound() const {
    if (!fault_.empty()) throw JobError(fault_);
  }

  /// Returns its hash.
  std::string finish() {
    if (std::fflush(file_.get()) != 0 || fsync(fileno(file_.get())) != 0) note_disk_fault();
    require_sound();
    std::array<unsigned char, EVP_MAX_MD_SIZE> bytes{};
    unsigned size = 0;
    EVP_DigestFinal(digest_.get(), bytes.data(), &size);
    std::string hash;
    for (unsigned i = 0; i < size; ++i) hash += fmt::format("{:02x}", bytes.at(i));
    return hash;
  }

 private:
  void note_disk_fault() {
    fault_ = "the map cannot be stored: " + std::generic_category().message(errno);
  }

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> digest_{EVP_MD_CTX_new(), EVP_MD_CTX_free};
  double room_;
  std::string fault_;
};

int is_to_end(void* is_called_off, curl_off_t /*size*/, curl_off_t /*received*/,
              curl_off_t /*to_send*/, curl_off_t /*sent*/) {
  return *static_cast<const std::atomic<bool>*>(is_called_off) ? 1 : 0;
}

}  // namespace

void download(const std::string& link, const std::filesystem::path& file, const std::string& hash,
              const Options& options, const std::atomic<bool>& is_called_off) {
  constexpr long kPatience = 30;  // s
  const std::string expected = formats::lowercase(hash.substr(hash.find(':') + 1));
  Arrival arrival(file, method_of(expected), options.largest_map * 1e6);
  arrival.require_sound();
  const std::string scheme = formats::lowercase(link.substr(0, link.find("://")));
  if (!formats::is_one_of(scheme, {"http", "https"}))
    throw JobError("mapDownloadLink must be http:// or https://");

  const std::unique_ptr<CURL, void (*)(CURL*)> own(curl_easy_init(), curl_easy_cleanup);
  CURL* curl = own.get();
  curl_easy_setopt(curl, CURLOPT_URL, link.c_str());
  curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
  curl_easy_setopt(curl, CURLOPT_MAXREDIRS, 5L);
  curl_easy_setopt(curl, CURLOPT_REDIR_PROTOCOLS_STR, scheme == "https" ? "https" : "http,https");
  curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
  curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, kPatience);
  curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, kPatience);
  curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 100L);
  if (!options.ca_file.empty()) curl_easy_setopt(curl, CURLOPT_CAINFO, options.ca_file.c_str());
  curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, &Arrival::take);
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, &arrival);
  curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
  curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, &is_to_end);
  curl_easy_setopt(curl, CURLOPT_XFERINFODATA, &is_called_off);
  const CURLcode code = curl_easy_perform(curl);
  arrival.require_sound();
  long status = 0;
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
  if (code == CURLE_HTTP_RETURNED_ERROR)
    throw JobError(fmt::format("the map's server has answered {}", status));
  if (code != CURLE_OK)
    throw JobError(fmt::format("the download has failed: {}", curl_easy_strerror(code)));
  if (const std::string found = arrival.finish(); !expected.empty() && found != expected)
    throw JobError(fmt::format("the map's hash is {}, and not mapHash", found));
}

}  // namespace retrace::fleet
