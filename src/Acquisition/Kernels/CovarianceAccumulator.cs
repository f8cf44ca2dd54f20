using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Acquisition.Kernels;

/// <summary>
/// Sums snapshots into a covariance: in 32 bits over a run that stays in cache, and in 64 bits from run to run.
/// Runs are counted from the first snapshot, so the result does not depend on how the snapshots arrive.
/// </summary>
internal sealed unsafe class CovarianceAccumulator
{
    private readonly SampleKernels kernels;
    private readonly AlignedFloats rows;
    private readonly Complex[] products, sums;
    private readonly int channels, runLength;
    private int staged;

    public CovarianceAccumulator(int channels, SampleKernels kernels)
    {
        (this.channels, this.kernels) = (channels, kernels);
        runLength = channels <= 16 ? 256 : 512;
        Stride = AlignedFloats.Stride(runLength);
        rows = new AlignedFloats(2 * channels * Stride);
        products = new Complex[channels * channels];
        sums = new Complex[channels];
    }

    public int Snapshots { get; private set; }

    /// <summary>Where a filter writes one snapshot before it calls <see cref="Advance"/>: I and Q of each channel, <see cref="Stride"/> apart.</summary>
    public float* Next => rows.Pointer + staged;

    public int Stride { get; }

    public void Add(SampleBlock block, int first, int count)
    {
        if (block.Channels != channels || first < 0 || count > block.Count - first)
            throw new ArgumentException("The samples lie outside the block.");
        for (var end = first + count; first < end;)
        {
            var part = Math.Min(end - first, runLength - staged);
            var planar = block.Layout == SampleLayout.Planar;
            var next = first + part < block.Count ? new Upcoming(block.PointerTo(0, first + part), 2 * (planar ? block.Count : runLength), channels) : default;
            if (planar)
            {
                for (var channel = 0; channel < channels; channel++)
                    kernels.Transpose(block.PointerTo(channel, first), part, 2, Next + 2 * channel * Stride, Stride, channel % 2 == 0 ? next.Take(Next) : Next);
            }
            else
                kernels.Transpose(block.PointerTo(0, first), part, 2 * channels, Next, Stride, next.Take(Next, (channels + 1) / 2));
            Advance(part, next);
            first += part;
        }
    }

    public void Advance(int count, Upcoming next = default)
    {
        Snapshots += count;
        staged += count;
        if (staged == runLength)
            SumRun(next);
    }

    /// <summary>R̂ of the chosen channels. Without its mean it is divided by T − 1, which keeps it unbiased.</summary>
    public ComplexMatrix Covariance(IReadOnlyList<int> chosen, bool removeMean)
    {
        SumRun(default);
        removeMean &= Snapshots > 1;
        var scale = 1.0 / (removeMean ? Snapshots - 1 : Snapshots);
        var result = new ComplexMatrix(chosen.Count, chosen.Count);
        for (var row = 0; row < result.Rows; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var (i, j) = (chosen[row], chosen[column]);
                var sum = j <= i ? products[i * channels + j] : Complex.Conjugate(products[j * channels + i]);
                if (removeMean)
                    sum -= sums[i] * Complex.Conjugate(sums[j]) / Snapshots;
                result[column, row] = Complex.Conjugate(sum) * scale;
                result[row, column] = sum * scale;
            }
        }
        return result;
    }

    /// <summary>A channel's power with its mean, after <see cref="Covariance"/>.</summary>
    public double TotalPower(int channel) => products[channel * channels + channel].Real / Snapshots;

    public void Clear()
    {
        (Snapshots, staged) = (0, 0);
        Array.Clear(products);
        Array.Clear(sums);
    }

    private void SumRun(Upcoming next)
    {
        if (staged == 0)
            return;
        var length = AlignedFloats.WholeLines(staged);
        for (var row = 0; length > staged && row < 2 * channels; row++)
            rows.Span.Slice(row * Stride + staged, length - staged).Clear();
        fixed (Complex* productsStart = products, sumsStart = sums)
            kernels.Accumulate(rows.Pointer, Stride, channels, length, (double*)productsStart, (double*)sumsStart, next);
        staged = 0;
    }
}
