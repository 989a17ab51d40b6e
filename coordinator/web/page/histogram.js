// Joins the bins of a preview into as many bars as there is room for.

// Returns {barSize, bars}, all in BigInts. Each bar is {begin, end, matches, earlier}, where
// `earlier` counts the matches in the bars before it. The bars cover the whole text.
export function toBars({binSize, bins}, textSize, mostBars) {
  const bin = BigInt(binSize);
  // A plan's size leaves out the byte between each two segments, so a match may lie beyond it.
  const lastBin = BigInt(bins.length - 1) * bin;
  const length = lastBin >= textSize ? lastBin + 1n : textSize;
  let barSize = bin;
  while (barSize * BigInt(mostBars) < length) barSize *= 2n;

  const binsInBar = Number(barSize / bin);
  const bars = [];
  let earlier = 0n;
  for (let begin = 0n; begin < length; begin += barSize) {
    const first = bars.length * binsInBar;
    const matches = bins.slice(first, first + binsInBar).reduce((sum, n) => sum + BigInt(n), 0n);
    bars.push({begin, end: begin + barSize < length ? begin + barSize : length, matches, earlier});
    earlier += matches;
  }
  return {barSize, bars};
}
