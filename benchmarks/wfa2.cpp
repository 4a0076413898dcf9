// WFA2 as a process: wfa2 affine|edit A.fa B.fa prints two ids, the cost and the CIGAR of each pair in turn.
// A record's letters are on one line. The affine costs are 4 for a mismatch and 6 + 2k for a gap.
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>

#include "wavefront/wfa.hpp"

namespace {

void append_number(std::string& line, int number) {
    char digits[12];
    line.append(digits, std::to_chars(digits, digits + sizeof digits, number).ptr);
}

void append_cigar(std::string& line, const cigar_t& cigar) {
    for (int start = cigar.begin_offset, end = start; start < cigar.end_offset; start = end) {
        const char kind = cigar.operations[start];
        while (end < cigar.end_offset && cigar.operations[end] == kind) ++end;
        append_number(line, end - start);
        line += kind == 'M' ? '=' : kind;
    }
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 4) return 2;
    wavefront_aligner_attr_t options = wavefront_aligner_attr_default;
    options.distance_metric = arguments[1] == std::string("edit") ? edit : gap_affine;
    options.affine_penalties = {0, 4, 6, 2};
    options.heuristic.strategy = wf_heuristic_none;
    wavefront_aligner_t* const aligner = wavefront_aligner_new(&options);

    std::ifstream a_file(arguments[2]), b_file(arguments[3]);
    if (!a_file || !b_file) return 1;
    std::string a_id, a, b_id, b, line;
    while (getline(a_file, a_id) && getline(a_file, a) && getline(b_file, b_id) && getline(b_file, b)) {
        if (wavefront_align(aligner, a.data(), int(a.size()), b.data(), int(b.size())) != 0) return 1;
        line.assign(a_id, 1).append(1, '\t').append(b_id, 1).append(1, '\t');
        append_number(line, std::abs(aligner->cigar->score));
        line += '\t';
        append_cigar(line, *aligner->cigar);
        line += '\n';
        std::fwrite(line.data(), 1, line.size(), stdout);
    }
    wavefront_aligner_delete(aligner);
}
