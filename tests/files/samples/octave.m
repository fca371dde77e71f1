% Writes octave.h5 and octave.mat. Run with Octave 7.3.
H = reshape(1:12, 4, 3) * (1 + 2i);
for k = 1:11, c{k} = k * H(:, 1).'; end
for k = 1:3, u{k}.h = H(:, k).'; s(k).h = H(:, k).'; end
empty = []; word = "UMa";
save_header_format_string("");
save -hdf5 octave.h5 H c u s empty word
save -v7 octave.mat H c u s empty word
