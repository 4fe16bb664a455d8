#pragma once

#include "retrace/formats/run_mcap.hpp"
#include "retrace/report/output_file.hpp"

namespace retrace::cli {

/// The file of --mcap. It appears only on `commit`.
class McapFile {
 public:
  McapFile(const std::filesystem::path& path, const Robot& robot,
           report::Backlog backlog = report::Backlog::waits)
      : file_(path, backlog), run_([this](std::string_view bytes) { file_.write(bytes); }, robot) {}

  void add(const Observation& observation, const Status& status, const Command& command) {
    run_.add(observation, status, command);
  }
  void commit() {
    run_.finish();
    file_.commit();
  }

 private:
  report::OutputFile file_;
  formats::RunMcap run_;
};

}  // namespace retrace::cli
