#include "formats/sac_file.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <numeric>

namespace dualdyn {
namespace {

// The places of the header's words, by SAC's names for them.
enum SacFloat {
  delta = 0,
  depmin = 1,
  depmax = 2,
  b = 5,
  e = 6,
  o = 7,
  user0 = 40,
  depmen = 56,
  sac_floats = 70
};
enum SacInteger {
  nzyear = 0,
  nzjday,
  nzhour,
  nzmin,
  nzsec,
  nzmsec,
  nvhdr,
  npts = 9,
  iftype = 15,
  idep,
  iztype,
  leven = 35,
  lpspol,
  lovrok,
  lcalda,
  sac_integers = 40
};
enum SacText { kstnm = 0, kevnm = 1, kcmpnm = 20, knetwk = 21, kinst = 23, sac_texts = 24 };
enum SacCode { undefined = -12345, itime = 1, iunkn = 5, io = 11 };

template <class Word>
void append_word(Word word, std::string& bytes) {
  std::uint32_t bits = 0;
  std::memcpy(&bits, &word, sizeof bits);
  for (int shift = 0; shift < 32; shift += 8)
    bytes.push_back(static_cast<char>(bits >> shift & 0xff));
}

}  // namespace

std::string sac_bytes(const Seismogram& seismogram) {
  const std::vector<float>& samples = seismogram.samples;
  const auto count = static_cast<double>(samples.size());
  std::array<double, sac_floats> floats{};
  floats.fill(undefined);
  floats[delta] = seismogram.interval;
  floats[depmin] = *std::min_element(samples.begin(), samples.end());
  floats[depmax] = *std::max_element(samples.begin(), samples.end());
  floats[depmen] = std::accumulate(samples.begin(), samples.end(), 0.0) / count;
  floats[b] = seismogram.begin;
  floats[e] = seismogram.begin + (count - 1) * seismogram.interval;
  floats[o] = 0.0;
  std::copy(seismogram.position.begin(), seismogram.position.end(), &floats[user0]);

  std::array<std::int32_t, sac_integers> integers{};
  integers.fill(undefined);
  // t = 0 is the origin time, at the start of 1970.
  integers[nzyear] = 1970;
  integers[nzjday] = 1;
  integers[nzhour] = integers[nzmin] = integers[nzsec] = integers[nzmsec] = 0;
  integers[nvhdr] = 6;
  integers[npts] = static_cast<std::int32_t>(samples.size());
  integers[iftype] = itime;
  integers[idep] = iunkn;  // any other code would say that the unit is the nanometre
  integers[iztype] = io;
  integers[leven] = integers[lpspol] = integers[lovrok] = 1;
  integers[lcalda] = 0;

  std::array<std::string, sac_texts> texts;
  texts.fill("-12345");
  texts[kevnm + 1] = "";  // that name has 16 letters
  texts[kstnm] = seismogram.station;
  texts[kcmpnm] = seismogram.channel;
  texts[knetwk] = "SY";  // the FDSN's code for synthetic seismograms
  texts[kinst] = "dualdyn";

  std::string bytes;
  for (const double number : floats) append_word(static_cast<float>(number), bytes);
  for (const std::int32_t number : integers) append_word(number, bytes);
  for (const std::string& text : texts) bytes += (text + std::string(8, ' ')).substr(0, 8);
  for (const float sample : samples) append_word(sample, bytes);
  return bytes;
}

}  // namespace dualdyn
