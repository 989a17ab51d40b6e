#include "tests/support/samples.h"

#include <bzlib.h>
#include <fcntl.h>
#include <iconv.h>
#include <lz4frame.h>
#include <lzma.h>
#include <unistd.h>
#include <zstd.h>

#include <filesystem>

#include <isa-l/igzip_lib.h>

#include "common/text/compression.h"
#include "common/text/detect.h"
#include "common/text/readers.h"

namespace mpcmatch::test {
namespace {

absl::StatusOr<std::string> Transcribe(std::unique_ptr<Source> source,
                                       const InputOptions& options) {
  if (options.decompress) source = Decompress(std::move(source));
  std::optional<TextFormat> format = options.format;
  if (!format) {
    format = DetectFormat(source, options.hints);
    MPC_RETURN_IF_ERROR(source->status());
  }
  if (!format) return "empty";
  Transcript transcript;
  MPC_ASSIGN_OR_RETURN(source, DecodeFor(*format, std::move(source), options.hints.encoding));
  MPC_RETURN_IF_ERROR(ReadDecoded(*source, *format, transcript));
  return Cat(TextFormatName(*format), " ", transcript.text);
}

std::string RoomToCompress(std::string_view bytes) {
  std::string room(2 * bytes.size() + 1024, '\0');
  return room;
}

uint8_t* Unsigned(const char* bytes) {
  return reinterpret_cast<uint8_t*>(const_cast<char*>(bytes));
}

}  // namespace

absl::Status Transcript::StartSection(std::string_view name) {
  text += Cat("[", name, "]");
  return absl::OkStatus();
}

absl::Status Transcript::Append(std::string_view bytes) {
  text += bytes;
  ++appends;
  return absl::OkStatus();
}

absl::Status Transcript::AppendMapped(const std::shared_ptr<const Mapping>& /*mapping*/,
                                      std::string_view bytes) {
  mapped_bytes += bytes.size();
  return Append(bytes);
}

std::string ReadInParts(size_t buffer_size, std::string_view bytes, const std::string& name,
                        const InputOptions& options) {
  std::string warnings;
  const ReadContext context{
      .buffer_size = buffer_size,
      .on_warning = [&](std::string_view message) { warnings += Cat(" warning: ", message); }};
  const auto text = Transcribe(std::make_unique<MemorySource>(name, context, bytes), options);
  return text.ok() ? *text + warnings : Cat("error: ", text.status().message());
}

std::string ReadSample(std::string_view bytes, const std::string& name,
                       const InputOptions& options) {
  std::string outcome = ReadInParts(ReadContext().buffer_size, bytes, name, options);
  for (size_t size = 1; size <= 17; ++size) {
    EXPECT_EQ(ReadInParts(size, bytes, name, options), outcome) << "in parts of " << size;
  }
  return outcome;
}

testing::Matcher<std::string> IsRefusal(const std::string& words) {
  return testing::AllOf(testing::StartsWith("error: "), testing::HasSubstr(words));
}

std::string Gzip(std::string_view bytes) {
  std::string out = RoomToCompress(bytes);
  const auto stream = std::make_unique<isal_zstream>();
  isal_deflate_stateless_init(stream.get());
  stream->gzip_flag = IGZIP_GZIP;
  stream->next_in = Unsigned(bytes.data());
  stream->avail_in = bytes.size();
  stream->next_out = Unsigned(out.data());
  stream->avail_out = out.size();
  EXPECT_EQ(isal_deflate_stateless(stream.get()), COMP_OK);
  return out.substr(0, stream->total_out);
}

std::string Zstd(std::string_view bytes) {
  std::string out = RoomToCompress(bytes);
  ZSTD_CCtx* context = ZSTD_createCCtx();
  ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
  out.resize(ZSTD_compress2(context, out.data(), out.size(), bytes.data(), bytes.size()));
  ZSTD_freeCCtx(context);
  return out;
}

std::string Xz(std::string_view bytes) {
  std::string out = RoomToCompress(bytes);
  size_t size = 0;
  EXPECT_EQ(lzma_easy_buffer_encode(0, LZMA_CHECK_CRC64, nullptr, Unsigned(bytes.data()),
                                    bytes.size(), Unsigned(out.data()), &size, out.size()),
            LZMA_OK);
  return out.substr(0, size);
}

std::string Lzma(std::string_view bytes) {
  std::string out = RoomToCompress(bytes);
  lzma_options_lzma options;
  lzma_lzma_preset(&options, 0);
  lzma_stream stream{.next_in = Unsigned(bytes.data()),
                     .avail_in = bytes.size(),
                     .next_out = Unsigned(out.data()),
                     .avail_out = out.size()};
  EXPECT_EQ(lzma_alone_encoder(&stream, &options), LZMA_OK);
  EXPECT_EQ(lzma_code(&stream, LZMA_FINISH), LZMA_STREAM_END);
  lzma_end(&stream);
  return out.substr(0, stream.total_out);
}

std::string Lz4(std::string_view bytes) {
  std::string out = RoomToCompress(bytes);
  const LZ4F_preferences_t options{
      .frameInfo = {.contentChecksumFlag = LZ4F_contentChecksumEnabled}};
  return out.substr(
      0, LZ4F_compressFrame(out.data(), out.size(), bytes.data(), bytes.size(), &options));
}

std::string Bzip2(std::string_view bytes) {
  std::string out = RoomToCompress(bytes);
  unsigned size = out.size();
  EXPECT_EQ(BZ2_bzBuffToBuffCompress(out.data(), &size, const_cast<char*>(bytes.data()),
                                     bytes.size(), 1, 0, 0),
            BZ_OK);
  return out.substr(0, size);
}

std::string Encode(std::string_view utf8, const char* encoding) {
  std::string encoded(4 * utf8.size() + 16, '\0');
  char* in = const_cast<char*>(utf8.data());
  char* out = encoded.data();
  size_t left = utf8.size();
  size_t room = encoded.size();
  iconv_t converter = iconv_open(encoding, "UTF-8");
  EXPECT_EQ(iconv(converter, &in, &left, &out, &room), 0);
  iconv_close(converter);
  return encoded.substr(0, encoded.size() - room);
}

void InScratchFolder::SetUp() {
  folder_ = testing::TempDir() + "mpcmatch-text-XXXXXX";
  ASSERT_NE(mkdtemp(folder_.data()), nullptr);
  previous_folder_ = std::filesystem::current_path();
  std::filesystem::current_path(folder_);
}

void InScratchFolder::TearDown() {
  std::filesystem::current_path(previous_folder_);
  std::filesystem::remove_all(folder_);
}

void InScratchFolder::Write(const std::string& path, std::string_view bytes) {
  std::filesystem::create_directories(std::filesystem::absolute(path).parent_path());
  ASSERT_TRUE(File::Open(path, O_WRONLY | O_CREAT | O_TRUNC).value().Write(bytes).ok());
}

std::string InScratchFolder::Pipe(std::string_view bytes) {
  int ends[2] = {};
  EXPECT_EQ(pipe(ends), 0);
  EXPECT_TRUE(File(ends[1], "pipe").Write(bytes).ok());
  return pipes_.emplace_back(ends[0], Cat("/dev/fd/", ends[0])).path();
}

}  // namespace mpcmatch::test
